import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:http';
import { after, test } from 'node:test';
import { buildSync } from 'esbuild';
import workerd from 'workerd';

// With the conditions that Cloudflare's own bundler gives.
buildSync({
  entryPoints: ['worker.js'],
  outdir: 'dist',
  bundle: true,
  format: 'esm',
  conditions: ['workerd', 'worker', 'browser'],
});

// The upstream server answers nothing by itself. It hands each response to the test that waits for its path.
const arrivals = new EventEmitter();
const upstream = createServer(({ url }, response) => arrivals.emit(url.slice(1), response)).listen(
  0,
  '127.0.0.1',
);
await once(upstream, 'listening');

const runtime = spawn(
  workerd.default,
  [
    'serve',
    'config.capnp',
    `--external-addr=upstream=127.0.0.1:${upstream.address().port}`,
    '--control-fd=3',
  ],
  { stdio: ['ignore', 'inherit', 'inherit', 'pipe'] },
);
const { port } = JSON.parse(await once(runtime.stdio[3], 'data'));
after(() => {
  runtime.kill('SIGKILL');
  upstream.close().closeAllConnections();
});

const send = (path) => fetch(`http://127.0.0.1:${port}/${path}`, { signal: AbortSignal.timeout(20_000) });
const get = async (path) => (await send(path)).text();

/** Starts a request whose call upstream is under a timeout, and resolves once that call has arrived. */
async function callUpstream(name, timeout) {
  const arrival = once(arrivals, name, { signal: AbortSignal.timeout(20_000) });
  const answer = get(`timeout/${name}/${timeout}`);
  const [response] = await arrival;
  return { answer, response, closed: once(response, 'close', { signal: AbortSignal.timeout(20_000) }) };
}

test('import and require give one copy', async () => assert.equal(await get('copies'), '1'));

test('runs timed actions in overlapping requests', async () => {
  assert.deepEqual(await Promise.all(['timed', 'timed', 'timed'].map(get)), ['3', '3', '3']);
});

test('holds tasks to a limit in overlapping requests', async () => {
  assert.deepEqual(await Promise.all(['limited', 'limited'].map(get)), ['2', '2']);
});

test('times out and aborts the calls of overlapping requests', async () => {
  const calls = [await callUpstream('first', 1000), await callUpstream('second', 1500)];
  for (const { answer, closed } of calls)
    assert.equal((await Promise.all([answer, closed]))[0], 'TimeoutError');
});

test('keeps the timeout of a request that outlives the one before it', async () => {
  const early = await callUpstream('early', 60_000);
  const late = await callUpstream('late', 1000);
  early.response.end('answered');
  assert.deepEqual(await Promise.all([early.answer, late.answer]), ['answered', 'TimeoutError']);
});

test('cannot share a limiter between requests, as the manual says', async () => {
  const arrival = once(arrivals, 'running');
  const running = get('shared/running');
  const [response] = await arrival;
  assert.equal((await send('shared/queued')).status, 500);
  response.end('answered');
  assert.equal(await running, 'answered');
});
