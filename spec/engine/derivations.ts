import {
  allAsList,
  allAsRecord,
  ConcurrencyLimiter,
  debugCancellation,
  firstSettled,
  firstSuccessful,
  immediateFuture,
  mapAsList,
  SettableFuture,
  submit,
  successfulAsList,
  toFuture,
  whenAllComplete,
  whenAllSucceed,
} from '../../src/index.js';

const same = (value) => value;
const limiter = () => new ConcurrencyLimiter({ maxConcurrency: 1 });
const takesErrors = { takesErrors: true };

/** Every way to derive a future that is cancelled with its source's work, as `[name, derive(source, scheduler), traits]`. */
export const DERIVATIONS = [
  ['map', (source) => source.map(same)],
  ['map to another value', (source) => source.map((value) => ({ value }))],
  ['an async map that gives the same value', (source) => source.map(async (value) => value)],
  ['map on a limiter', (source) => source.map(same, limiter())],
  ['map on a scheduler', (source, scheduler) => source.map(same, scheduler)],
  ['flatMap', (source) => source.flatMap(immediateFuture)],
  ['an async flatMap that gives the same value', (source) => source.flatMap(async (value) => value)],
  ['filter', (source) => source.filter(() => true)],
  ['zip', (source) => source.zip(immediateFuture(1))],
  ['zip with a function', (source) => source.zip(immediateFuture(1), same)],
  ['recover', (source) => source.recover(RangeError, same)],
  ['recoverWith', (source) => source.recoverWith(RangeError, same)],
  ['mapError', (source) => source.mapError(same)],
  ['fallbackTo', (source) => source.fallbackTo(() => 'other'), takesErrors],
  ['withTimeout', (source, scheduler) => source.withTimeout(1000, { scheduler })],
  [
    'withTimeout and a fallback',
    (source, scheduler) => source.withTimeout(1000, { scheduler, fallback: same }),
  ],
  ['debugCancellation', debugCancellation],
  ['toFuture', (source) => toFuture(source, { signal: new AbortController().signal })],
  ['immediateFuture', immediateFuture],
  ['a task that returns it', (source) => submit(() => source)],
  [
    'a task with a timeout that returns it',
    (source, scheduler) => submit(() => source, { timeout: 1000, scheduler }),
  ],
  ['a job that returns it', (source) => limiter().submit(() => source)],
  ['allAsList', (source) => allAsList([source])],
  ['allAsList with concurrency', (source) => allAsList([() => source], { concurrency: 1 })],
  ['allAsList on a limiter', (source) => allAsList([() => source], { concurrency: limiter() })],
  ['allAsRecord', (source) => allAsRecord({ source })],
  ['mapAsList', (source) => mapAsList([1], () => source)],
  ['successfulAsList', (source) => successfulAsList([source]), takesErrors],
  ['firstSettled', (source) => firstSettled([source, new SettableFuture()])],
  ['firstSuccessful', (source) => firstSuccessful([source]), takesErrors],
  ['whenAllSucceed', (source) => whenAllSucceed([source]).call(same)],
  ['whenAllComplete', (source) => whenAllComplete([source]).call(same), takesErrors],
];
