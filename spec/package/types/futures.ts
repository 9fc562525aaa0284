import {
  createFuture,
  debugCancellation,
  directExecutor,
  FutureTask,
  FutureTimeoutError,
  immediateFailedFuture,
  immediateFuture,
  ListenableFuture,
  type Outcome,
  SettableFuture,
  submit,
} from 'rx-futures';
import { asyncScheduler, type Observable } from 'rxjs';
import { expectType } from './expect-type.js';

type User = { name: string };
declare const http: { get(url: string): Observable<User> };
declare const stale: boolean;
declare const cached: User;
declare const client: { subscribe(topic: string): void };
declare const count: ListenableFuture<number>;
declare const text: ListenableFuture<string>;
declare const either: ListenableFuture<number | string>;

// A task's result is what it resolves to.
expectType(submit(() => 1)).toBe<ListenableFuture<number>>();
expectType(submit(() => {})).toBe<ListenableFuture<void>>();
expectType(submit(async () => 'a')).toBe<ListenableFuture<string>>();
expectType(submit(() => count)).toBe<ListenableFuture<number>>();
expectType(submit(() => http.get('/'))).toBe<ListenableFuture<User>>();
expectType(submit(async () => http.get('/'))).toBe<ListenableFuture<User>>();
expectType(submit(() => (stale ? http.get('/') : cached))).toBe<ListenableFuture<User>>();
expectType(submit(() => (stale ? count : Promise.resolve('a')))).toBe<ListenableFuture<number | string>>();
expectType(submit(() => [1, 2])).toBe<ListenableFuture<number[]>>();
expectType(submit(() => client)).toBe<ListenableFuture<typeof client>>();
expectType(submit(({ signal }) => fetch('/', { signal }))).toBe<ListenableFuture<Response>>();
expectType(submit(() => 1, { executor: asyncScheduler })).toBe<ListenableFuture<number>>();
expectType(directExecutor.submit(() => http.get('/'))).toBe<ListenableFuture<User>>();
expectType(new FutureTask(() => http.get('/')).resultNow()).toBe<User>();
expectType(new FutureTask(() => 1).runAndReset()).toBe<ListenableFuture<boolean>>();
// @ts-expect-error a task is a function, not work that has already started
submit(fetch('/'));

// A value is never a thenable.
expectType(immediateFuture(Promise.resolve(cached))).toBe<ListenableFuture<User>>();
expectType(count.map(async (value) => `${value}`)).toBe<ListenableFuture<string>>();
expectType(count.map(() => text)).toBe<ListenableFuture<string>>();
expectType(count.map(() => http.get('/'))).toBe<ListenableFuture<Observable<User>>>();

// Reading.
expectType(await count).toBe<number>();
expectType(count.then(String)).toBe<Promise<string>>();
expectType(count.catch(() => cached)).toBe<Promise<number | User>>();
expectType(count.get({ timeout: { seconds: 1 } })).toBe<Promise<number>>();
expectType(count.getNow(null)).toBe<number | null>();
expectType(count.exceptionNow()).toBe<unknown>();
expectType(count.state).toBe<'pending' | 'succeeded' | 'failed' | 'cancelled'>();
expectType(await Promise.all([count, text])).toBe<[number, string]>();
const outcome = await count.settled();
expectType(outcome).toBe<Outcome<number>>();
if (outcome.state === 'succeeded') expectType(outcome.value).toBe<number>();
else expectType(outcome.error).toBe<unknown>();
// @ts-expect-error only a success has a value
void outcome.value;
count.onSuccess((value) => expectType(value).toBe<number>());
count.onFailure((error) => expectType(error).toBe<unknown>());
count.onComplete((ending) => expectType(ending).toBe<Outcome<number>>());
count.addCallback({ onSuccess: (value) => expectType(value).toBe<number>() }, directExecutor);

// Deriving.
expectType(count.flatMap(() => (stale ? http.get('/') : cached))).toBe<ListenableFuture<User>>();
expectType(count.flatMap((id, { signal }) => fetch(`/${id}`, { signal }))).toBe<ListenableFuture<Response>>();
expectType(either.filter((value) => typeof value === 'string')).toBe<ListenableFuture<string>>();
expectType(count.filter((value) => value > 0)).toBe<ListenableFuture<number>>();
expectType(count.zip(text)).toBe<ListenableFuture<[number, string]>>();
expectType(count.zip(text, (a, b) => a > b.length)).toBe<ListenableFuture<boolean>>();
expectType(count.recover(() => cached)).toBe<ListenableFuture<number | User>>();
expectType(count.recoverWith(() => http.get('/'))).toBe<ListenableFuture<number | User>>();
expectType(count.mapError((cause) => new Error('no', { cause }))).toBe<ListenableFuture<number>>();
expectType(count.fallbackTo(() => text)).toBe<ListenableFuture<number | string>>();
expectType(count.withTimeout(5)).toBe<ListenableFuture<number>>();
expectType(count.withTimeout(5, { fallback: () => text })).toBe<ListenableFuture<number | string>>();
expectType(debugCancellation(count)).toBe<ListenableFuture<number>>();
count.recover((error) => expectType(error).toBe<unknown>());
count.recover(FutureTimeoutError, (error) => expectType(error).toBe<FutureTimeoutError>());
count.recoverWith(DOMException, (error) => expectType(error).toBe<DOMException>(), asyncScheduler);
count.mapError(AggregateError, (error) => expectType(error).toBe<AggregateError>());

// Only a future's owner can settle it.
const settable = new SettableFuture<number>();
settable.set(1);
settable.setFuture(count);
expectType(settable.keepAlive()).toBe<SettableFuture<number>>();
expectType(createFuture<number>((resolve) => resolve(1))).toBe<ListenableFuture<number>>();
// @ts-expect-error the value has another type
settable.set('a');
// @ts-expect-error set is protected
count.set(1);
// @ts-expect-error the state is read-only
count.state = 'failed';
// @ts-expect-error the class is abstract
new ListenableFuture<number>();

export class Answer extends ListenableFuture<number> {
  give(): boolean {
    return this.set(42);
  }
  protected override interruptTask(): void {}
  protected override afterDone(): void {}
  protected override pendingToString(): string | undefined {
    return 'thinking';
  }
}

// A future fits where a wider one, a promise or a disposable is wanted.
count satisfies ListenableFuture<number | string>;
count satisfies PromiseLike<number>;
immediateFailedFuture(new Error()) satisfies ListenableFuture<number>;
// @ts-expect-error but not where a narrower one is
either satisfies ListenableFuture<number>;
{
  using scoped = submit(() => 1);
  expectType(await scoped).toBe<number>();
}

// A future fits wherever a promise is asked for.
submit(() => cached) satisfies Promise<User>;
new SettableFuture<User>() satisfies Promise<User | undefined>;
// @ts-expect-error The type of its value still counts.
submit(() => cached) satisfies Promise<string>;
