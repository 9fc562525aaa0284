import { EmptyError } from 'rxjs';
import { immediateFuture, submit } from '../../src/index.js';
import { boom, explode, heldExecutor } from './fixtures.js';

describe('Coming from kotlin-futures', () => {
  it('Future {} is submit, and ImmediateFuture {} is submit with no executor', () => {
    const executor = heldExecutor();
    const [later, now] = [submit(() => 1, { executor }), submit(() => 2)];
    expect([later.state, now.resultNow()]).toEqual(['pending', 2]);
    executor.resume();
    expect(later.resultNow()).toBe(1);
  });

  it('map, flatMap, filter and zip keep their names', () => {
    const result = immediateFuture(1)
      .map((n) => n + 1)
      .flatMap((n) => submit(() => n * 10))
      .filter((n) => n === 20)
      .zip(immediateFuture('a'));
    expect(result.resultNow()).toEqual([20, 'a']);
    expect(result.filter(() => false).exceptionNow()).toBeInstanceOf(EmptyError);
  });

  it('flatten is not needed', () => {
    const nested = immediateFuture(immediateFuture(1)).map((n) => immediateFuture(immediateFuture(n)));
    expect(nested.resultNow()).toBe(1);
  });

  it('recover, recoverWith, mapError and fallbackTo get the error unwrapped', () => {
    const failed = submit(explode).map(String);
    expect(failed.recover((error) => error).resultNow()).toBe(boom);
    expect(failed.recoverWith((error) => immediateFuture(error)).resultNow()).toBe(boom);
    expect(failed.mapError(Error, (cause) => ({ cause })).exceptionNow()).toEqual({ cause: boom });
    expect(failed.fallbackTo(() => immediateFuture('spare')).resultNow()).toBe('spare');
  });

  it('onSuccess, onFailure and onComplete chain', () => {
    const heard = [];
    const hear = (news) => heard.push(news);
    for (const task of [() => 1, explode]) submit(task).onSuccess(hear).onFailure(hear).onComplete(hear);
    expect(heard).toEqual([1, { state: 'succeeded', value: 1 }, boom, { state: 'failed', error: boom }]);
  });
});
