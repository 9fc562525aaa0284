import {
  allAsList,
  ChronometerScheduler,
  ConcurrencyLimiter,
  deferFuture,
  FutureAction,
  ReschedulingOperation,
  submit,
  toFuture,
  waitFor,
} from '../../src/index.js';

describe('the error for a bad argument', () => {
  const hostile = {
    toString() {
      throw new Error('rendered');
    },
  };

  for (const [what, value, shown] of [
    ['undefined', undefined, 'undefined'],
    ['null', null, 'null'],
    ['a number', 1.5, '1.5'],
    ['NaN', NaN, 'NaN'],
    ['a boolean', false, 'false'],
    ['a symbol', Symbol('key'), 'Symbol(key)'],
    ['the empty string', '', '""'],
    ['a string of two lines', 'say\n"hi"', '"say\\n\\"hi\\""'],
    ['a string of 60 characters', 'x'.repeat(60), `"${'x'.repeat(60)}"`],
    ['a longer string', 'x'.repeat(61), `"${'x'.repeat(60)}…"`],
    ['a function', () => 'secret', 'a function'],
    ['an array', ['secret'], 'an array'],
    ['an object', { password: 'secret' }, 'an object'],
    ['an object with no prototype', Object.create(null), 'an object'],
    ['an object whose toString throws', hostile, 'an object'],
    ['an error', new RangeError('too far'), 'RangeError: too far'],
  ]) {
    it(`shows ${what} as ${shown}`, () => {
      const message = `Expected source to be a future, a promise or an Observable, got ${shown}`;
      expect(() => toFuture(value)).toThrowError(TypeError, message);
    });
  }

  const task = () => fail('The task was started');
  for (const [call, message] of [
    [() => deferFuture({}), 'task to be a function, got an object'],
    [() => submit(task, { onError: null }), 'onError to be a function, got null'],
    [() => allAsList([task], { cancelOnFailure: 1 }), 'cancelOnFailure to be a boolean, got 1'],
    [() => new ChronometerScheduler({ daemon: 'no' }), 'daemon to be a boolean, got "no"'],
    [() => FutureAction.every(5, task, { fixedDelay: 5 }), 'fixedDelay to be a boolean, got 5'],
    [() => new ReschedulingOperation(task, 5).signalToRunImmediately(1), 'runInline to be a boolean, got 1'],
    [() => submit(task, 100), 'options to be an object, got 100'],
    [() => submit(task, null), 'options to be an object, got null'],
    [() => submit(task, { signal: new AbortController() }), 'signal to be an AbortSignal, got an object'],
    [() => submit(task, { signal: null }), 'signal to be an AbortSignal, got null'],
    [() => waitFor(1, { scheduler: { now: () => 0 } }), 'scheduler to be an RxJS scheduler, got an object'],
    [() => waitFor(1, { scheduler: { schedule: task } }), 'scheduler to be an RxJS scheduler, got an object'],
    [
      () => waitFor(1, { scheduler: ChronometerScheduler }),
      'scheduler to be an RxJS scheduler, got a function',
    ],
  ]) {
    it(`of ${call} names the parameter`, () => expect(call).toThrowError(TypeError, `Expected ${message}`));
  }
});

describe('a count', () => {
  for (const [name, least] of [
    ['maxConcurrency', 1],
    ['maxQueueSize', 0],
  ]) {
    const using = (count) => () => new ConcurrencyLimiter({ maxConcurrency: 1, [name]: count });
    const expected = `Expected ${name} to be a whole number from ${least} up, or Infinity`;

    it(`such as ${name} may be any whole number from ${least} up, or Infinity`, () => {
      for (const count of [least, least + 1, 2 ** 40, Infinity]) expect(using(count)).not.toThrow();
    });

    it(`such as ${name} is out of range when it is too small, fractional or NaN`, () => {
      for (const count of [least - 1, 1.5, NaN, -Infinity]) {
        expect(using(count)).toThrowError(RangeError, `${expected}, got ${count}`);
      }
    });

    it(`such as ${name} is of the wrong type when it is a numeral`, () => {
      expect(using('2')).toThrowError(TypeError, `${expected}, got "2"`);
    });
  }
});
