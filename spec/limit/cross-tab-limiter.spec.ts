import { CrossTabLimiter, IllegalStateError } from '../../src/index.js';

describe('CrossTabLimiter', () => {
  const real = Object.getOwnPropertyDescriptor(globalThis, 'navigator');
  const useNavigator = (value) =>
    Object.defineProperty(globalThis, 'navigator', { value, configurable: true });
  afterEach(
    () => void (real ? Object.defineProperty(globalThis, 'navigator', real) : delete globalThis.navigator),
  );

  for (const [host, navigator] of [
    ['a page on plain HTTP', {}],
    ['a host with no navigator', undefined],
  ]) {
    it(`says why it cannot work in ${host}`, () => {
      useNavigator(navigator);
      expect(() => new CrossTabLimiter({ name: 'sync', maxConcurrency: 1 })).toThrowError(
        IllegalStateError,
        /needs Web Locks.*HTTPS or localhost/,
      );
    });
  }

  it('is shown in one line', () => {
    useNavigator({ locks: {} });
    const limiter = new CrossTabLimiter({ name: 'sync', maxConcurrency: 2 });
    expect(String(limiter)).toBe('CrossTabLimiter "sync"[at most 2 active]');
    expect(limiter[Symbol.for('nodejs.util.inspect.custom')]()).toBe(String(limiter));
  });

  for (const [parameter, errorClass, call] of [
    ['options', TypeError, () => new CrossTabLimiter()],
    ['name', TypeError, () => new CrossTabLimiter({ maxConcurrency: 1 })],
    ['maxConcurrency', RangeError, () => new CrossTabLimiter({ name: 'sync', maxConcurrency: 0 })],
    ['onError', TypeError, () => new CrossTabLimiter({ name: 'sync', maxConcurrency: 1, onError: 'log' })],
    ['task', TypeError, () => new CrossTabLimiter({ name: 'sync', maxConcurrency: 1 }).submit('run')],
  ]) {
    it(`refuses a bad ${parameter} with a ${errorClass.name}, and asks for no lock`, () => {
      const request = jasmine.createSpy('request');
      useNavigator({ locks: { request } });
      expect(call).toThrowError(errorClass, new RegExp(`^Expected ${parameter} to be`));
      expect(request).not.toHaveBeenCalled();
    });
  }
});
