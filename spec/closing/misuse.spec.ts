import { ClosingFuture, IllegalStateError, usingClosingFuture } from '../../src/index.js';
import { ledger } from './ledger.js';

const one = () => ClosingFuture.submit(() => 1);

describe('A ClosingFuture step', () => {
  const USES = {
    transform: (step) => step.transform(() => 1),
    transformAsync: (step) => step.transformAsync(one),
    catching: (step) => step.catching(Error, one),
    catchingAsync: (step) => step.catchingAsync(Error, one),
    whenAllSucceed: (step) => ClosingFuture.whenAllSucceed(one(), step),
    whenAllComplete: (step) => ClosingFuture.whenAllComplete([step]),
    finishToFuture: (step) => step.finishToFuture(),
    finishToValueAndCloser: (step) => step.finishToValueAndCloser(),
  };
  for (const [name, use] of Object.entries(USES)) {
    it(`cannot be derived from or finished again after ${name}`, () => {
      const step = one();
      use(step);
      for (const useAgain of Object.values(USES)) {
        expect(() => useAgain(step)).toThrowError(IllegalStateError, /only once/);
      }
    });
  }

  it('is taken by the step that returns it, and fails a second one that does', () => {
    const inner = one();
    ClosingFuture.submitAsync(() => inner);
    expect(() => inner.finishToFuture()).toThrowError(IllegalStateError);
    const second = ClosingFuture.submitAsync(() => inner).finishToFuture();
    expect(second.exceptionNow()).toBeInstanceOf(IllegalStateError);
  });

  it('is left free by a combination that is refused', () => {
    const [free, taken] = [one(), one()];
    taken.finishToFuture();
    expect(() => ClosingFuture.whenAllSucceed(free, taken)).toThrowError(IllegalStateError);
    expect(() => ClosingFuture.whenAllSucceed(free, free)).toThrowError(IllegalStateError);
    expect(free.finishToFuture().resultNow()).toBe(1);
  });

  it('fails, and closes, if an asynchronous step returns no ClosingFuture', () => {
    const { log, opened, opening } = ledger();
    const error = opened('a').transformAsync(opening('b')).finishToFuture().exceptionNow();
    expect(error).toEqual(new TypeError('Expected the result of fn to be a ClosingFuture, got an object'));
    expect(log).toEqual(['close b', 'close a']);
  });

  for (const [how, derive] of [
    ['from a plain step', (step, open) => step.transform(open)],
    ['from a plain async step', (step, open) => step.transform(async () => open())],
    ['in a promise', (step, open) => step.transformAsync(async () => open())],
  ]) {
    it(`fails, and closes both pipelines, if a ClosingFuture comes ${how}`, async () => {
      const { log, opened } = ledger();
      const result = derive(opened('a'), () => opened('b')).finishToFuture();
      await expectAsync(result.then()).toBeRejectedWithError(TypeError, /only from an Async method/);
      expect(log).toEqual(['close b', 'close a']);
    });
  }
});

describe('A ClosingFuture combiner', () => {
  it('is called once, and a refused call does not count', () => {
    const combiner = ClosingFuture.whenAllSucceed(one(), one());
    expect(() => combiner.call(7)).toThrowError(TypeError, /^Expected combine to be/);
    expect(() => combiner.callAsync(one, 7)).toThrowError(TypeError, /^Expected where to be/);
    expect(combiner.callAsync(one).finishToFuture().resultNow()).toBe(1);
    expect(() => combiner.call(() => 1)).toThrowError(IllegalStateError);
  });
});

describe('ClosingFuture, given a bad argument,', () => {
  const CALLS = [
    ['fn', () => ClosingFuture.submit(7)],
    ['fn', () => ClosingFuture.submitAsync()],
    ['where', (_, fn) => ClosingFuture.submit(fn, {})],
    ['where', (_, fn) => ClosingFuture.submitAsync(fn, null)],
    ['source', () => ClosingFuture.from(7)],
    ['fn', (step) => step.transform('fn')],
    ['fn', (step) => step.transformAsync(null)],
    ['where', (step, fn) => step.transform(fn, 7)],
    ['errorClass', (step, fn) => step.catching('Error', fn)],
    ['errorClass', (step, fn) => step.catchingAsync(() => {}, fn)],
    ['fn', (step) => step.catching(Error)],
    ['where', (step, fn) => step.catching(Error, fn, 7)],
    ['mayInterruptIfRunning', (step) => step.cancel('why')],
    ['steps', () => ClosingFuture.whenAllSucceed()],
    ['steps', (step) => ClosingFuture.whenAllSucceed(step)],
    ['steps[1]', (step) => ClosingFuture.whenAllSucceed(step, Promise.resolve())],
    ['steps[1]', (step) => ClosingFuture.whenAllComplete([step, 7])],
    ['createStep', (step) => usingClosingFuture(step)],
  ];
  CALLS.forEach(([parameter, call], index) => {
    it(`names ${parameter} in a TypeError, and starts and takes nothing (${index + 1})`, () => {
      const [step, fn] = [one(), jasmine.createSpy()];
      expect(() => call(step, fn)).toThrowMatching(
        (error) => error instanceof TypeError && error.message.startsWith(`Expected ${parameter} to be`),
      );
      expect(fn).not.toHaveBeenCalled();
      expect(step.finishToFuture().resultNow()).toBe(1);
    });
  });
});
