import { ClosingFuture, type ListenableFuture, usingClosingFuture, type ValueAndCloser } from 'rx-futures';
import type { Observable } from 'rxjs';
import { expectType } from './expect-type.js';

type Connection = { query(): Observable<string[]>; close(): Promise<void> };
declare function connect(signal: AbortSignal): Promise<Connection>;
declare const maybeWorker: Worker | null;
declare const a: ClosingFuture<number>;
declare const b: ClosingFuture<string>;
declare const c: ClosingFuture<boolean>;
declare const d: ClosingFuture<Date>;
declare const e: ClosingFuture<URL>;

const connection = ClosingFuture.submit(async (closer) =>
  closer.eventuallyClose(await connect(closer.signal)),
);
expectType(connection).toBe<ClosingFuture<Connection>>();
expectType(connection.transform((_, open) => open.query())).toBe<ClosingFuture<string[]>>();
expectType(connection.transformAsync(() => a)).toBe<ClosingFuture<number>>();
expectType(ClosingFuture.submitAsync(() => a)).toBe<ClosingFuture<number>>();
expectType(ClosingFuture.from(fetch('/'))).toBe<ClosingFuture<Response>>();
expectType(a.catching(DOMException, (_, error) => error.name)).toBe<ClosingFuture<number | string>>();
expectType(a.catchingAsync(DOMException, () => b)).toBe<ClosingFuture<number | string>>();
expectType(a.finishToFuture()).toBe<ListenableFuture<number>>();
expectType(a.finishToValueAndCloser()).toBe<ListenableFuture<ValueAndCloser<number>>>();
expectType(a.statusFuture()).toBe<ListenableFuture<void>>();
expectType(a.closed).toBe<ListenableFuture<void>>();
expectType(usingClosingFuture(() => connection)).toBe<Observable<Connection>>();
// @ts-expect-error an asynchronous step returns a ClosingFuture
a.transformAsync(() => 1);

ClosingFuture.submit((closer) => {
  expectType(closer.eventuallyClose(new Worker('w.js'), (worker) => worker.terminate())).toBe<Worker>();
  closer.eventuallyClose(null);
  expectType(closer.eventuallyClose(maybeWorker, (worker) => worker.terminate())).toBe<Worker | null>();
  // @ts-expect-error the promise of a resource is not the resource
  closer.eventuallyClose(connect(closer.signal));
  // @ts-expect-error nothing says how to close it
  closer.eventuallyClose(new Date());
});

const combined = ClosingFuture.whenAllSucceed(a, b, c, d, e).call((_, ...values) => {
  expectType(values).toBe<[number, string, boolean, Date, URL]>();
  return Promise.resolve(values[4]);
});
expectType(combined).toBe<ClosingFuture<URL>>();
expectType(ClosingFuture.whenAllSucceed(a, b).call((_, x, y) => x > y.length)).toBe<ClosingFuture<boolean>>();
expectType(ClosingFuture.whenAllSucceed(a, b).callAsync(() => d)).toBe<ClosingFuture<Date>>();
expectType(ClosingFuture.whenAllSucceed([a, b]).call((_, peeker) => peeker.getDone(b))).toBe<
  ClosingFuture<string>
>();
expectType(ClosingFuture.whenAllComplete([a, b]).call((_, peeker) => peeker.getDone(a))).toBe<
  ClosingFuture<number>
>();
// @ts-expect-error there is no third value
ClosingFuture.whenAllSucceed(a, b).call((_, x, y, z) => [x, y, z]);
// @ts-expect-error a single step comes in a list
ClosingFuture.whenAllSucceed(a);

{
  await using held = await connection.finishToValueAndCloser();
  expectType(held.get()).toBe<Connection>();
}
