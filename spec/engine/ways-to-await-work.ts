import { of, Subject } from 'rxjs';
import {
  Chronometer,
  ClosingFuture,
  coalesceMap,
  ConcurrencyLimiter,
  FutureAction,
  limitBy,
  ReschedulingOperation,
  ScheduledExecutor,
  submit,
  successfulAsList,
  usingClosingFuture,
  waitFor,
} from '../../src/index.js';
import { oneAtATime } from '../limit/every-limiter.js';
import { everyOperator } from '../limit/every-operator.js';

const ignore = () => {};
const quietly = { error: ignore };
const narrow = () => new ConcurrencyLimiter({ maxConcurrency: 1, onError: ignore });
const endsAtFailure = { endsAtFailure: true };

/** A limiter whose slot comes free after 2 ms. */
function busy(scheduler) {
  const limiter = narrow();
  limiter.submit(() => waitFor(2, { scheduler }));
  return limiter;
}

const slotOf = (create) => (task, ended, scheduler) => {
  const limiter = create({ scheduler, onError: ignore });
  limiter.submit(() => waitFor(2, { scheduler }));
  limiter.submit(task);
  limiter.submit(ended);
};

const slotIn = (operator) => (task, ended) =>
  of(task, ended)
    .pipe(operator((next, context) => next(context), 1))
    .subscribe(quietly);

const pipeline = (task, ended) =>
  ClosingFuture.submit((closer) => closer.eventuallyClose({ close: ended })).transform(task);

const termination = (start, optionsOf) => (task, ended, scheduler) => {
  const executor = new ScheduledExecutor({ scheduler, onError: ignore, ...optionsOf?.(scheduler) });
  start(executor, task);
  scheduler.schedule(() => executor.shutdown(), 3);
  void executor.awaitTermination().then(ended);
};

const onLimiter = (scheduler) => ({ executor: busy(scheduler) });

const actionTermination = (adapt) => (task, ended, scheduler) => {
  const action = new Chronometer({ scheduler }).execute(adapt(FutureAction.in(1, task), scheduler));
  void action.onFailure(ignore).awaitTermination().then(ended);
};

/** Runs `task` the first time, and asks for another run meanwhile. */
function firstAndNext(task, ended, askAgain) {
  let runs = 0;
  return (context) => (runs++ === 0 ? (askAgain(), task(context)) : ended());
}

/**
 * Every way to wait until work has really ended, as `[name, start(task, ended, scheduler), traits]`. Each runs
 * `task` within 3 ms, and calls `ended` within 3 ms of the end of its work.
 */
export const WAYS_TO_AWAIT_WORK = [
  ...Object.entries(oneAtATime).map(([name, create]) => [`the slot of ${name}`, slotOf(create)]),
  ...Object.entries(everyOperator).map(([name, make]) => [
    `the slot of ${name}`,
    slotIn(make),
    endsAtFailure,
  ]),
  [
    'the slot of limitBy',
    (task, ended) => {
      const limiter = narrow();
      limiter.submit(task);
      of(1).pipe(limitBy(limiter)).subscribe(ended);
    },
  ],
  ['the slot of a combinator', (task, ended) => successfulAsList([task, ended], { concurrency: 1 })],
  [
    'the slot of a combinator on a limiter',
    (task, ended) => successfulAsList([task, ended], { concurrency: narrow() }),
  ],
  [
    'the slot of a submit with a timeout',
    (task, ended, scheduler) => {
      const executor = narrow();
      for (const each of [task, ended]) submit(each, { executor, timeout: 1000, scheduler });
    },
  ],
  [
    'whenIdle',
    (task, ended) => {
      const limiter = narrow();
      limiter.submit(task);
      void limiter.whenIdle().then(ended);
    },
  ],
  ['the close of finishToFuture', (task, ended) => pipeline(task, ended).finishToFuture().onFailure(ignore)],
  [
    'the close of finishToValueAndCloser',
    (task, ended) =>
      pipeline(task, ended)
        .finishToValueAndCloser()
        .addCallback({ onSuccess: (held) => held.closeAsync(), onFailure: ignore }),
  ],
  [
    'the close of usingClosingFuture',
    (task, ended, scheduler) => {
      const subscription = usingClosingFuture(() => pipeline(task, ended)).subscribe({
        next: () => scheduler.schedule(() => subscription.unsubscribe()),
        error: ignore,
      });
    },
  ],
  ['the termination of a submitted task', termination((executor, task) => executor.submit(task))],
  [
    'the termination of a task that is handed on',
    termination((executor, task) => executor.submit(task), onLimiter),
  ],
  ['the termination of a scheduled task', termination((executor, task) => executor.schedule(task, 1))],
  [
    'the termination of a scheduled task that is handed on',
    termination((executor, task) => executor.schedule(task, 1), onLimiter),
  ],
  [
    'the termination of a repeating task',
    termination((executor, task) => executor.scheduleAtFixedRate(task, 1, 1000)),
    { suppressesFailure: true },
  ],
  ['the termination of a FutureAction', actionTermination((action) => action)],
  [
    'the termination of a FutureAction on an executor',
    actionTermination((action, scheduler) => action.executedBy(busy(scheduler))),
  ],
  [
    'the next run of a ReschedulingOperation',
    (task, ended, scheduler) => {
      const run = firstAndNext(task, ended, () => operation.signalToRun());
      const operation = new ReschedulingOperation(run, 1, { scheduler, onError: ignore });
      operation.signalToRun();
    },
  ],
  [
    'the next run of coalesceMap',
    (task, ended, scheduler) => {
      const values = new Subject();
      const run = firstAndNext(task, ended, () => values.next(2));
      values.pipe(coalesceMap((_, context) => run(context), 1, { scheduler })).subscribe(quietly);
      values.next(1);
    },
    endsAtFailure,
  ],
];
