import {
  CancellationError,
  CapacityReachedError,
  ExecutionError,
  FutureTimeoutError,
  IllegalStateError,
  isCancellation,
  RejectedExecutionError,
} from '../../src/index.js';

describe('the errors', () => {
  for (const [errorClass, name, parent] of [
    [CancellationError, 'CancellationError', Error],
    [ExecutionError, 'ExecutionError', Error],
    [FutureTimeoutError, 'TimeoutError', Error],
    [IllegalStateError, 'IllegalStateError', Error],
    [RejectedExecutionError, 'RejectedExecutionError', Error],
    [CapacityReachedError, 'CapacityReachedError', RejectedExecutionError],
  ]) {
    it(`include one named ${name}`, () => {
      expect(new errorClass('text').name).toBe(name);
      expect(new errorClass('text')).toBeInstanceOf(parent);
    });
  }

  it('give the reason of a cancellation as the cause, and in the message', () => {
    const [plain, explained] = [new CancellationError(), new CancellationError('stale')];
    expect([plain.message, 'cause' in plain]).toEqual(['The future was cancelled', false]);
    expect([explained.message, explained.cause]).toEqual(['The future was cancelled: "stale"', 'stale']);
  });

  it('give the failure behind an ExecutionError as the cause, and in the message', () => {
    const cause = new RangeError('too far');
    expect(new ExecutionError(cause).message).toBe('The future failed: RangeError: too far');
    expect(new ExecutionError(cause).cause).toBe(cause);
  });

  it('take a cause that cannot be turned into a string', () => {
    for (const cause of [Object.create(null), Symbol('why')]) {
      expect([new CancellationError(cause).cause, new ExecutionError(cause).cause]).toEqual([cause, cause]);
    }
  });
});

describe('isCancellation', () => {
  for (const [what, error, expected] of [
    ['a CancellationError', new CancellationError(), true],
    ['a renamed CancellationError', Object.assign(new CancellationError(), { name: 'Stale' }), true],
    ['a CancellationError of another realm', { name: 'CancellationError' }, true],
    ['the reason of an aborted signal', AbortSignal.abort().reason, true],
    ['a timeout', new FutureTimeoutError(), false],
    ['another error', new Error('AbortError'), false],
    ['a string', 'AbortError', false],
    ['undefined', undefined, false],
    ['null', null, false],
  ]) {
    it(`is ${expected} of ${what}`, () => {
      expect(isCancellation(error)).toBe(expected);
    });
  }
});
