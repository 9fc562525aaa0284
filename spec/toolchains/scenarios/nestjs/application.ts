import { once } from 'node:events';
import { get, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { TestContext } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { Module, type ModuleMetadata } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Reports } from './manual/reports.controller';

/** Reports that take no notice of their signal, and are done when the test says so. */
class HeldReports implements Reports {
  readonly started = new Map<string, { signal: AbortSignal; finish(): void }>();

  build(id: string, signal: AbortSignal) {
    return new Promise<string>((resolve) =>
      this.started.set(id, { signal, finish: () => resolve(`report ${id}`) }),
    );
  }
}

export async function until(condition: () => unknown) {
  for (let tries = 0; !condition(); tries++) {
    if (tries === 4000) throw new Error(`It never came true: ${condition}`);
    await setTimeout(5);
  }
}

/** Serves a module on loopback until the test ends. The test fails if NestJS logs an error. */
export async function serve(test: TestContext, { controllers, providers = [] }: ModuleMetadata) {
  const reports = new HeldReports();
  @Module({ controllers, providers: [...providers, { provide: Reports, useValue: reports }] })
  class Root {}

  const errors: unknown[] = [];
  const app = await NestFactory.create(Root, {
    logger: { log() {}, warn() {}, error: (error) => errors.push(error) },
  });
  const server: Server = await app.listen(0, '127.0.0.1');
  let disconnects = 0;
  server.on('connection', (socket) => socket.on('close', () => disconnects++));
  test.after(async () => {
    for (const { finish } of reports.started.values()) finish();
    server.closeAllConnections();
    await app.close();
    if (errors.length > 0) throw new AggregateError(errors);
  });

  function request(path: string) {
    const sent = get({ host: '127.0.0.1', port: (server.address() as AddressInfo).port, path, agent: false });
    const answer = once(sent, 'response').then(
      async ([response]) => ({ status: response.statusCode, body: (await response.toArray()).join('') }),
      () => undefined,
    );
    /** Disconnects, and resolves once the server knows. */
    async function leave() {
      const before = disconnects;
      sent.destroy();
      await until(() => disconnects > before);
    }
    return { answer, leave };
  }

  /** Resolves with a report's work once that has started. */
  const work = (id: string) => until(() => reports.started.has(id)).then(() => reports.started.get(id)!);
  return { app, request, work, startedIds: () => [...reports.started.keys()] };
}
