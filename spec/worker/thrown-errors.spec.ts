import { EmptyError } from 'rxjs';
import { CancellationError, FutureTimeoutError, IllegalStateError } from '../../src/index.js';
import { WorkerError } from '../../src/worker/index.js';
import { takeReports } from '../support/reports.js';
import { failureOf, usePools } from './pools.js';

describe('What a task throws in a worker', () => {
  const poolOf = usePools();
  const thrown = (name) => failureOf(poolOf().pool.submit('throwMade', name));

  it('keeps its class, message, stack and causes', async () => {
    const error = await thrown('builtIn');
    expect(error).toBeInstanceOf(TypeError);
    expect(String(error)).toBe('TypeError: outer');
    expect(error.stack).toContain('makeBuiltIn');
    expect(error.cause).toBeInstanceOf(SyntaxError);
    expect([error.cause.message, error.cause.cause]).toEqual(['inner', 7]);
    expect(Object.keys(error)).toEqual([]);
  });

  it('keeps a name of its own and the properties that can be cloned, in the nearest shared class', async () => {
    const error = await thrown('custom');
    expect(error).toBeInstanceOf(RangeError);
    expect(String(error)).toBe('QuotaError: too many');
    expect({ ...error }).toEqual({ code: 429 });
    expect('cause' in error).toBeFalse();
  });

  it('stays an error of this library, of RxJS or of the DOM', async () => {
    const { pool } = poolOf();
    expect(await failureOf(pool.submit('throwMade', 'library'))).toBeInstanceOf(FutureTimeoutError);
    expect(await failureOf(pool.submit('empty'))).toBeInstanceOf(EmptyError);
    const error = await failureOf(pool.submit('throwMade', 'dom'));
    expect(error).toBeInstanceOf(DOMException);
    expect([error.name, error.message, error.code]).toEqual(['NotFoundError', 'gone', 8]);
  });

  it('keeps the errors of an AggregateError', async () => {
    const error = await thrown('aggregate');
    expect(error).toBeInstanceOf(AggregateError);
    expect(error.errors).toEqual([jasmine.any(URIError), 'second']);
  });

  function expectQuotaError(error) {
    expect(error).toBeInstanceOf(RangeError);
    expect([error.name, error.code]).toEqual(['QuotaError', 429]);
  }

  it('keeps an error that it holds in a property, an array, a map, a set or an instance', async () => {
    const { inner, held } = await thrown('holding');
    expectQuotaError(inner);
    const places = [held.list[1][0], ...[...held.map][0], ...held.set, held.holder.inner];
    expect(places.map((each) => each === inner)).toEqual(Array(5).fill(true));
  });

  it('keeps the errors in it if it is none itself', async () => {
    const { reasons, at } = await thrown('plainHolder');
    expectQuotaError(reasons[0]);
    expect(at).toEqual(new Date(5));
  });

  it('keeps an error that lies deeper than the host can clone', async () => {
    let error = await thrown('deep');
    let depth = 0;
    for (; error.held; depth++) error = error.held[0].error;
    expect(depth).toBe(5000);
    expectQuotaError(error);
  });

  it('keeps both errors of a SuppressedError', async () => {
    const error = await thrown('suppressed');
    expect(error).toBeInstanceOf(globalThis.SuppressedError ?? Error);
    expect(String(error)).toBe('SuppressedError: both');
    expectQuotaError(error.error);
    expect(error.suppressed).toBeInstanceOf(URIError);
    expect(Object.keys(error)).toEqual([]);
  });

  it('may be its own cause', async () => {
    const error = await thrown('circular');
    expect(error.cause).toBe(error);
  });

  it('arrives as it is if it is no error', async () => {
    const { pool } = poolOf();
    for (const value of [undefined, null, 'text', { value: 1, className: 'Error' }]) {
      expect(await failureOf(pool.submit('throwValue', value))).toEqual(value);
    }
  });

  it('cancels the future if it is a CancellationError', async () => {
    const { state, error } = await poolOf().pool.submit('throwMade', 'cancellation').settled();
    expect([state, error, error.cause]).toEqual(['cancelled', jasmine.any(CancellationError), 'enough']);
  });

  it('gives way to a WorkerError where it cannot be cloned', async () => {
    const { pool } = poolOf();
    const whole = await failureOf(pool.submit('throwMade', 'uncloneable'));
    const outer = await failureOf(pool.submit('throwMade', 'uncloneableCause'));
    expect(outer.message).toBe('outer');
    for (const error of [whole, outer.cause]) {
      expect(error).toBeInstanceOf(WorkerError);
      expect(error.message).toMatch(/^What was thrown could not be cloned: DataCloneError/);
    }
  });

  it('is a TypeError that lists the tasks if there is none of that name', async () => {
    const { pool, workers } = poolOf();
    for (const name of ['sqare', 'constructor']) {
      const error = await failureOf(pool.submit(name, 1));
      expect(error).toBeInstanceOf(TypeError);
      expect(error.message).toMatch(
        `^Expected name to be one of the worker's tasks \\(echo, square, .*\\), got "${name}"$`,
      );
    }
    expect(workers.length).toBe(1);
  });

  it('is an IllegalStateError if it exposes tasks a second time', async () => {
    expect(await failureOf(poolOf().pool.submit('exposeAgain'))).toBeInstanceOf(IllegalStateError);
  });

  it('goes to the nearest onError alone', async () => {
    const log = [];
    const { pool } = poolOf({ onError: (error) => log.push(`pool ${error}`) });
    pool.submit('throwValue', 1);
    pool.submit('throwValue', 2, { onError: (error) => log.push(`own ${error}`) });
    await pool.submit('echo');
    expect(log).toEqual(['pool 1', 'own 2']);
  });

  it('is reported once if nobody observes it, or if it crosses a cancel', async () => {
    const { pool } = poolOf();
    pool.submit('throwValue', 'unseen');
    await pool.submit('echo');
    pool.submit('throwValue', 'late').cancel();
    await pool.submit('echo');
    expect(await takeReports()).toEqual({ unobserved: ['unseen'], suppressed: ['late'], thrown: [] });
  });
});
