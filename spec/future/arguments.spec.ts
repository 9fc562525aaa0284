import { createFuture, directExecutor, FutureTask, SettableFuture, submit } from '../../src/index.js';
import { runningWork } from './fixtures.js';

describe('a bad argument', () => {
  let future, fn;

  beforeEach(() => {
    [future, fn] = [runningWork().future, jasmine.createSpy('fn')];
  });

  const callbackMethods = [
    'onSuccess',
    'onFailure',
    'onComplete',
    'map',
    'flatMap',
    'recover',
    'recoverWith',
    'mapError',
  ];

  for (const [what, call, message, errorClass = TypeError] of [
    [
      'cancel with a reason first',
      () => future.cancel('stale'),
      /mayInterruptIfRunning to be a boolean, got "stale"/,
    ],
    ['subscribe', () => future.subscribe(5), /observer to be an object, got 5/],
    ...['next', 'error', 'complete'].map((name) => [
      `the ${name} of an observer`,
      () => future.subscribe({ [name]: 5 }),
      new RegExp(`${name} to be a function, got 5`),
    ]),
    ['addListener', () => future.addListener(), /listener to be a function, got undefined/],
    [
      'the where of addListener',
      () => future.addListener(fn, {}),
      /where to be an executor or a scheduler, got an object/,
    ],
    ['addCallback', () => future.addCallback(fn), /callback to be an object, got a function/],
    [
      'the onSuccess of a callback',
      () => future.addCallback({ onSuccess: 5 }),
      /onSuccess to be a function, got 5/,
    ],
    [
      'the onFailure of a callback',
      () => future.addCallback({ onFailure: 5 }),
      /onFailure to be a function, got 5/,
    ],
    ['the where of addCallback', () => future.addCallback({}, null), /where to be .*, got null/],
    ...callbackMethods.flatMap((method) => [
      [method, () => future[method](5), /fn to be a function, got 5/],
      [`the where of ${method}`, () => future[method](fn, 'later'), /where to be .*, got "later"/],
    ]),
    ...['recover', 'recoverWith', 'mapError'].flatMap((method) => [
      [`${method} with Error alone`, () => future[method](Error), /fn to be a function, got undefined/],
      [
        `${method} with a class alone`,
        () => future[method](RangeError),
        /fn to be a function, got undefined/,
      ],
      [
        `${method} with a name for a class`,
        () => future[method]('Error', fn),
        /errorClass to be a class, got "Error"/,
      ],
      [
        `${method} with a predicate for a class`,
        () => future[method](() => true, fn),
        /errorClass to be a class/,
      ],
    ]),
    ['filter', () => future.filter(true), /predicate to be a function, got true/],
    ['zip', () => future.zip([1]), /other to be a future, .*, got an array/],
    ['the combine of zip', () => future.zip(fn, 5), /combine to be a function, got 5/],
    ['fallbackTo', () => future.fallbackTo(future), /task to be a function, got an object/],
    ['withTimeout with nothing', () => future.withTimeout(), /timeout to be .*, got undefined/],
    ['withTimeout', () => future.withTimeout(-1), /timeout to be zero or more, got -1/, RangeError],
    [
      'the options of withTimeout',
      () => future.withTimeout(5, fn),
      /options to be an object, got a function/,
    ],
    [
      'the fallback of withTimeout',
      () => future.withTimeout(5, { fallback: 0 }),
      /fallback to be a function, got 0/,
    ],
    ['the scheduler of withTimeout', () => future.withTimeout(5, { scheduler: {} }), /scheduler to be/],
    ...['get', 'settled'].flatMap((method) => [
      [`${method} with a bare timeout`, () => future[method](100), /options to be an object, got 100/],
      [
        `the timeout of ${method}`,
        () => future[method]({ timeout: NaN }),
        /timeout to be .*, got NaN/,
        RangeError,
      ],
      [
        `the signal of ${method}`,
        () => future[method]({ signal: new AbortController() }),
        /signal to be an AbortSignal/,
      ],
      [`the scheduler of ${method}`, () => future[method]({ scheduler: 5 }), /scheduler to be .*, got 5/],
    ]),
    ...Object.entries({ submit, directExecutor: directExecutor.submit }).flatMap(([name, run]) => [
      [name, () => run(Promise.resolve()), /task to be a function, got an object/],
      [`the options of ${name}`, () => run(fn, 5), /options to be an object, got 5/],
      [`the signal of ${name}`, () => run(fn, { signal: true }), /signal to be an AbortSignal, got true/],
      [`the onError of ${name}`, () => run(fn, { onError: 5 }), /onError to be a function, got 5/],
    ]),
    [
      'the executor of submit',
      () => submit(fn, { executor: 5 }),
      /executor to be an executor or a scheduler, got 5/,
    ],
    ['createFuture', () => createFuture(), /start to be a function, got undefined/],
    ['FutureTask', () => new FutureTask(5), /task to be a function, got 5/],
    ['SettableFuture', () => new SettableFuture(true), /options to be an object, got true/],
    [
      'throwIfAlreadyComplete',
      () => new SettableFuture({ throwIfAlreadyComplete: 'no' }),
      /throwIfAlreadyComplete to be a boolean, got "no"/,
    ],
    ['setFuture', () => new SettableFuture().setFuture(5), /future to be a future or a promise, got 5/],
  ]) {
    it(`to ${what} is refused at the call, and nothing is started or left waiting`, () => {
      expect(call).toThrowError(errorClass, message);
      expect(future.state).toBe('pending');
      future.subscribe().unsubscribe();
      expect([future.state, fn.calls.count()]).toEqual(['cancelled', 0]);
    });
  }
});
