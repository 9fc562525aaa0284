import {
  type Action,
  Chronometer,
  ChronometerScheduler,
  chronometerScheduler,
  coalesceMap,
  dailyAt,
  type Executor,
  FutureAction,
  type ListenableFuture,
  Poller,
  pollUntil,
  repeatAtFixedRate,
  repeatEvery,
  repeatOn,
  repeatWithFixedDelay,
  ReschedulingOperation,
  type RunContext,
  ScheduledExecutor,
  type ScheduledFuture,
  startAfter,
  startAt,
  waitFor,
} from 'rx-futures';
import { VirtualClock } from 'rx-futures/testing';
import { interval, type Observable } from 'rxjs';
import { expectType } from './expect-type.js';

declare const text$: Observable<string>;
declare const job$: Observable<{ done: true; url: URL } | { done: false }>;

const scheduler = new ChronometerScheduler({ clock: new VirtualClock(new Date(0)) });
expectType(interval(5, chronometerScheduler)).toBe<Observable<number>>();

expectType(text$.pipe(repeatAtFixedRate({ seconds: 1 }, { missed: 'skip', scheduler }))).toBe<
  Observable<string>
>();
expectType(text$.pipe(repeatWithFixedDelay(5), startAfter(5), startAt('13:00'))).toBe<Observable<string>>();
expectType(text$.pipe(repeatOn(dailyAt({ hour: 9 }, { timeZone: 'UTC' })))).toBe<Observable<string>>();
expectType(text$.pipe(coalesceMap((url) => fetch(url), 5))).toBe<Observable<Response>>();
job$.pipe(pollUntil((job) => job.done, 5)).subscribe((job) => expectType(job.url).toBe<URL>());

expectType(waitFor(5, { scheduler })).toBe<ScheduledFuture<void>>();
expectType(waitFor(5, () => text$)).toBe<ScheduledFuture<string>>();
expectType(waitFor(5, { signal: AbortSignal.abort() })).toBe<ScheduledFuture<void>>();
expectType(waitFor(5, () => text$, { signal: AbortSignal.abort() })).toBe<ScheduledFuture<string>>();
expectType(repeatEvery(5, () => text$, { signal: AbortSignal.abort() })).toBe<ScheduledFuture<string>>();
// @ts-expect-error a controller is not its signal
waitFor(5, { signal: new AbortController() });
expectType(repeatEvery(5, ({ signal }) => fetch('/', { signal }), { count: 3 })).toBe<
  ScheduledFuture<Response>
>();
repeatEvery(5, (context) => expectType(context).toBe<RunContext>());
// @ts-expect-error a duration is not text
waitFor('5s');
// @ts-expect-error the key is `seconds`
waitFor({ second: 5 });
// @ts-expect-error there is no such policy
repeatAtFixedRate(5, { missed: 'never' });

// An action's argument has the type that it was given with.
const action = FutureAction.every({ seconds: 1 }, (run) => fetch(run.getArgument().url), {
  argument: { url: '/' },
});
expectType(action).toBe<FutureAction<Response, { url: string }>>();
expectType(action.results$).toBe<Observable<Response>>();
expectType(new Chronometer().execute(action.after(5).setCount(2).with({ url: '/next' }))).toBe<
  typeof action
>();
expectType(FutureAction.in(5, (run) => run.getArgument() + 1, { argument: 1 })).toBe<
  FutureAction<number, number>
>();
expectType(await FutureAction.at(new Date(), () => text$)).toBe<string>();
expectType(
  FutureAction.alwaysAt('9:05', () => 1, { argument: 'a', timeZone: 'UTC' }).getArgument(),
).toBe<string>();
expectType(await FutureAction.on({ nextRun: () => null }, async () => 1)).toBe<number>();
FutureAction.in(5, (run) => expectType(run).toBe<Action<string>>(), { argument: 'a' });
// @ts-expect-error a cron expression is no schedule
FutureAction.on('0 9 * * *', () => 1);
// @ts-expect-error a number is no moment
FutureAction.at(Date.now(), () => 1);
// @ts-expect-error the argument has another type
action.with(1);
// @ts-expect-error there is no such unit
new Chronometer().elapsed('months');

const executor = new ScheduledExecutor({ scheduler });
executor satisfies Executor;
expectType(executor.schedule(() => text$, 5)).toBe<ScheduledFuture<string>>();
expectType(executor.invokeAny([() => text$, async () => 'a'])).toBe<ListenableFuture<string>>();
expectType(executor.awaitTermination()).toBe<Promise<boolean>>();
for (const outcome of await executor.invokeAll([() => text$])) {
  if (outcome.state === 'succeeded') expectType(outcome.value).toBe<string>();
}

const poller = new Poller(5);
expectType(poller.watch(async () => true)).toBe<ListenableFuture<void>>();
expectType(poller.watch({ isDone: () => true, get: () => fetch('/') })).toBe<ListenableFuture<Response>>();
expectType(poller.watch(waitFor(5, () => text$))).toBe<ListenableFuture<string>>();
// @ts-expect-error a condition gives a boolean
poller.watch(() => 'yes');

expectType(new ReschedulingOperation(({ signal }) => fetch('/', { signal }), 5).isActive()).toBe<boolean>();
