import {
  Chronometer,
  coalesceMap,
  FutureAction,
  Poller,
  pollUntil,
  repeatAtFixedRate,
  repeatEvery,
  repeatOn,
  repeatWithFixedDelay,
  ReschedulingOperation,
  ScheduledExecutor,
  startAfter,
  startAt,
  waitFor,
} from '../../src/index.js';
import { multiplesOf } from './stage.js';

// Whatever a refused call started would run this, or stay on the default scheduler and fail the spec.
const task = () => fail('A refused call ran its task');
const schedule = multiplesOf(10);
const executor = () => new ScheduledExecutor();
const action = () => FutureAction.every(10, task);

const duration = [
  ['5', TypeError],
  [{ second: 5 }, TypeError],
  [-1, RangeError],
  [NaN, RangeError],
];
const period = [...duration, [0, RangeError]];
const callback = [
  [undefined, TypeError],
  ['run', TypeError],
];
const count = [
  [0, RangeError],
  [1.5, RangeError],
  ['3', TypeError],
];
const missed = [['never', RangeError]];
const moment = [
  [5, TypeError],
  ['tomorrow', RangeError],
  [new Date(NaN), RangeError],
];
const zone = [['Mars/Olympus', RangeError]];
const noObject = [
  [5, TypeError],
  [null, TypeError],
];
const wrongShape = [
  [{}, TypeError],
  [5, TypeError],
];

/** The parameters of a call that takes its options from `call`'s argument. */
const waiting = (call) => ({
  options: [noObject, call],
  scheduler: [wrongShape, (scheduler) => call({ scheduler })],
});
const repeating = (call) => ({
  ...waiting(call),
  initialDelay: [duration, (initialDelay) => call({ initialDelay })],
  count: [count, (bad) => call({ count: bad })],
  missed: [missed, (bad) => call({ missed: bad })],
});

const calls = {
  repeatAtFixedRate: {
    period: [period, repeatAtFixedRate],
    ...repeating((bad) => repeatAtFixedRate(1, bad)),
  },
  repeatWithFixedDelay: {
    delay: [period, repeatWithFixedDelay],
    ...repeating((bad) => repeatWithFixedDelay(1, bad)),
  },
  repeatOn: {
    schedule: [[...wrongShape, ['0 9 * * *', TypeError]], repeatOn],
    ...repeating((bad) => repeatOn(schedule, bad)),
  },
  startAfter: { delay: [duration, startAfter], ...waiting((bad) => startAfter(1, bad)) },
  startAt: {
    moment: [moment, startAt],
    timeZone: [zone, (timeZone) => startAt('9:00', { timeZone })],
    ...waiting((bad) => startAt('9:00', bad)),
  },
  pollUntil: {
    predicate: [callback, (bad) => pollUntil(bad, 1)],
    delay: [period, (bad) => pollUntil(task, bad)],
    maxWait: [duration, (maxWait) => pollUntil(task, 1, { maxWait })],
    ...waiting((bad) => pollUntil(task, 1, bad)),
  },
  coalesceMap: {
    project: [callback, (bad) => coalesceMap(bad, 1)],
    delay: [duration, (bad) => coalesceMap(task, bad)],
    ...waiting((bad) => coalesceMap(task, 1, bad)),
  },
  waitFor: { delay: [duration, waitFor], ...waiting((bad) => waitFor(1, bad)) },
  'waitFor with a task': {
    task: [callback, (bad) => waitFor(1, bad, {})],
    ...waiting((bad) => waitFor(1, task, bad)),
  },
  repeatEvery: {
    period: [period, (bad) => repeatEvery(bad, task)],
    task: [callback, (bad) => repeatEvery(1, bad)],
    ...repeating((bad) => repeatEvery(1, task, bad)),
  },
  ScheduledExecutor: {
    executor: [wrongShape, (bad) => new ScheduledExecutor({ executor: bad })],
    onError: [wrongShape, (onError) => new ScheduledExecutor({ onError })],
    ...waiting((bad) => new ScheduledExecutor(bad)),
  },
  submit: {
    task: [callback, (bad) => executor().submit(bad)],
    signal: [wrongShape, (signal) => executor().submit(task, { signal })],
  },
  schedule: {
    task: [callback, (bad) => executor().schedule(bad, 1)],
    delay: [duration, (bad) => executor().schedule(task, bad)],
  },
  scheduleAtFixedRate: {
    initialDelay: [duration, (bad) => executor().scheduleAtFixedRate(task, bad, 1)],
    period: [period, (bad) => executor().scheduleAtFixedRate(task, 1, bad)],
    options: [noObject, (bad) => executor().scheduleAtFixedRate(task, 1, 1, bad)],
    missed: [missed, (bad) => executor().scheduleAtFixedRate(task, 1, 1, { missed: bad })],
  },
  scheduleWithFixedDelay: {
    initialDelay: [duration, (bad) => executor().scheduleWithFixedDelay(task, bad, 1)],
    delay: [period, (bad) => executor().scheduleWithFixedDelay(task, 1, bad)],
  },
  invokeAll: {
    tasks: [wrongShape, (bad) => executor().invokeAll(bad)],
    'tasks[1]': [callback, (bad) => executor().invokeAll([task, bad])],
  },
  invokeAny: { 'tasks[1]': [callback, (bad) => executor().invokeAny([task, bad])] },
  "an executor's awaitTermination": { timeout: [duration, (bad) => executor().awaitTermination(bad)] },
  Chronometer: {
    unit: [
      [
        ['months', RangeError],
        ['toString', RangeError],
      ],
      (bad) => new Chronometer().elapsed(bad),
    ],
    action: [[...wrongShape, [task, TypeError]], (bad) => new Chronometer().execute(bad)],
    ...waiting((bad) => new Chronometer(bad)),
  },
  'FutureAction.in': {
    delay: [duration, (bad) => FutureAction.in(bad, task)],
    run: [callback, (bad) => FutureAction.in(1, bad)],
    options: [noObject, (bad) => FutureAction.in(1, task, bad)],
  },
  'FutureAction.at': {
    moment: [moment, (bad) => FutureAction.at(bad, task)],
    timeZone: [zone, (timeZone) => FutureAction.at('9:00', task, { timeZone })],
  },
  'FutureAction.every': {
    period: [period, (bad) => FutureAction.every(bad, task)],
    missed: [missed, (bad) => FutureAction.every(1, task, { missed: bad })],
  },
  'FutureAction.alwaysAt': { timeOfDay: [moment.slice(0, 2), (bad) => FutureAction.alwaysAt(bad, task)] },
  'FutureAction.on': { schedule: [wrongShape, (bad) => FutureAction.on(bad, task)] },
  'a FutureAction': {
    initialDelay: [duration, (bad) => action().after(bad)],
    count: [count, (bad) => action().setCount(bad)],
    where: [[...wrongShape, [undefined, TypeError]], (bad) => action().executedBy(bad)],
    timeout: [duration, (bad) => action().awaitTermination(bad)],
  },
  Poller: {
    pollFrequency: [period, (bad) => new Poller(bad)],
    maxWait: [duration, (maxWait) => new Poller(1, { maxWait })],
    condition: [
      [...noObject, [{ isDone: task }, TypeError], [{ get: task }, TypeError]],
      (bad) => new Poller(1).watch(bad),
    ],
    ...waiting((bad) => new Poller(1, bad)),
  },
  ReschedulingOperation: {
    task: [callback, (bad) => new ReschedulingOperation(bad, 1)],
    scheduleDelay: [duration, (bad) => new ReschedulingOperation(task, bad)],
    onError: [wrongShape, (onError) => new ReschedulingOperation(task, 1, { onError })],
    delay: [duration, (bad) => new ReschedulingOperation(task, 1).setScheduleDelay(bad)],
    ...waiting((bad) => new ReschedulingOperation(task, 1, bad)),
  },
};

for (const [name, parameters] of Object.entries(calls)) {
  describe(name, () => {
    for (const [parameter, [values, call]] of Object.entries(parameters)) {
      it(`refuses a bad ${parameter} at the call, by name`, () => {
        for (const [value, errorClass] of values) {
          expect(() => call(value)).toThrowMatching(
            (error) => error.constructor === errorClass && error.message.includes(` ${parameter} to be `),
          );
        }
      });
    }
  });
}
