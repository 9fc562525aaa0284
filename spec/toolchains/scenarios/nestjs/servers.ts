// The claims of docs/servers.md, whose examples are copied into ./manual.
import assert from 'node:assert/strict';
import { basename } from 'node:path';
import { test, type TestContext } from 'node:test';
import { Controller, Get, UseGuards, UseInterceptors } from '@nestjs/common';
import { chronometerScheduler, ConcurrencyLimiter, deferFuture, submit, waitFor } from 'rx-futures';
import { serve, until } from './application';
import { CancelOnDisconnect } from './manual/cancel-on-disconnect';
import { LimitHandlers } from './manual/limit-handlers';
import { Refresher } from './manual/refresher';
import { Reports, ReportsController } from './manual/reports.controller';

const isNest10 = basename(process.cwd()) === 'nestjs-10';
const ownLimiter = new ConcurrencyLimiter({ maxConcurrency: 1 });
let admit: ((isAdmitted: boolean) => void) | undefined;

@Controller()
class Variants {
  constructor(private readonly reports: Reports) {}

  @Get('unwatched')
  unwatched() {
    return deferFuture(({ signal }) => this.reports.build('unwatched', signal));
  }

  @Get('bare')
  @UseInterceptors(CancelOnDisconnect)
  bare() {
    return submit(({ signal }) => this.reports.build('bare', signal));
  }

  @Get('guarded')
  @UseGuards({ canActivate: () => new Promise<boolean>((resolve) => (admit = resolve)) })
  @UseInterceptors(CancelOnDisconnect)
  guarded() {
    return deferFuture(({ signal }) => this.reports.build('guarded', signal));
  }

  @Get('holding')
  @UseInterceptors(CancelOnDisconnect)
  holding() {
    return deferFuture(() => ownLimiter.submit(({ signal }) => this.reports.build('holding', signal)));
  }
}

/** A server on which a and b run, and c and d wait. */
async function fullServer(t: TestContext) {
  const server = await serve(t, { controllers: [ReportsController] });
  const { limiter } = server.app.get(LimitHandlers);
  const requests: ReturnType<typeof server.request>[] = [];
  for (const id of 'abcd') {
    requests.push(server.request(`/reports/${id}`));
    await until(() => limiter.numActive + limiter.numQueued === requests.length);
  }
  await server.work('b');
  return { ...server, limiter, requests };
}

test('is CommonJS', () => assert.equal(typeof module.exports, 'object'));

for (const [path, id, isAborted] of [
  ['/reports/a', 'a', true],
  ['/unwatched', 'unwatched', !isNest10],
  ['/bare', 'bare', false],
] as const) {
  test(`${path} sends its value`, async (t) => {
    const { request, work } = await serve(t, { controllers: [ReportsController, Variants] });
    const { answer } = request(path);
    const { finish, signal } = await work(id);
    finish();
    assert.deepEqual(await answer, { status: 200, body: `report ${id}` });
    assert.equal(signal.aborted, false);
  });

  test(`${path} is ${isAborted ? 'aborted' : 'not aborted'} by a disconnect`, async (t) => {
    const { request, work } = await serve(t, { controllers: [ReportsController, Variants] });
    const { leave } = request(path);
    const { signal } = await work(id);
    await leave();
    assert.equal(signal.aborted, isAborted);
  });
}

test('starts nothing for a client that left while a guard ran', async (t) => {
  const { request, startedIds } = await serve(t, { controllers: [Variants] });
  const { leave } = request('/guarded');
  await until(() => admit);
  await leave();
  admit!(true);
  await waitFor(20);
  assert.deepEqual(startedIds(), []);
});

test('runs two handlers, lets two wait, and turns away the rest', async (t) => {
  const { request, work, startedIds } = await fullServer(t);
  assert.equal((await request('/reports/e').answer)?.status, 503);
  assert.deepEqual(startedIds(), ['a', 'b']);
  (await work('a')).finish();
  await work('c');
  assert.deepEqual(startedIds(), ['a', 'b', 'c']);
});

test('gives away the place and the slot of clients that leave', async (t) => {
  const { requests, work, startedIds } = await fullServer(t);
  await requests[2].leave();
  await requests[0].leave();
  await work('d');
  assert.deepEqual(startedIds(), ['a', 'b', 'd']);
});

test('holds a slot that was taken inside the handler until the work has ended', async (t) => {
  const { request, work } = await serve(t, { controllers: [Variants] });
  const { leave } = request('/holding');
  const { signal, finish } = await work('holding');
  await leave();
  assert.deepEqual([signal.aborted, ownLimiter.numActive], [true, 1]);
  finish();
  await until(() => ownLimiter.numActive === 0);
});

test('on shutdown, turns away waiting and new requests, and lets running ones finish', async (t) => {
  const { app, request, requests, work } = await fullServer(t);
  const statuses = (some: typeof requests) =>
    Promise.all(some.map(async ({ answer }) => (await answer)?.status));
  const closed = app.close();
  assert.deepEqual(await statuses(requests.slice(2)), [503, 503]);
  assert.deepEqual(await statuses([request('/reports/e')]), [503]);
  for (const id of 'ab') (await work(id)).finish();
  assert.deepEqual(await statuses(requests.slice(0, 2)), [200, 200]);
  await closed;
});

test('on shutdown, aborts a timed run', async (t) => {
  const { app, work } = await serve(t, { providers: [Refresher] });
  const { signal } = await work('summary');
  await app.close();
  assert.equal(signal.aborted, true);
});

test('on shutdown, leaves no timer for the next run', async (t) => {
  const { app, work } = await serve(t, { providers: [Refresher] });
  (await work('summary')).finish();
  await until(() => chronometerScheduler.pending === 1);
  await app.close();
  assert.equal(chronometerScheduler.pending, 0);
});
