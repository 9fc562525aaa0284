import {
  ConcurrencyLimiter,
  directExecutor,
  KeyedExecutorLimiter,
  KeyedRateLimiter,
  limitBy,
  mergeMapByKey,
  mergeMapLimited,
  RateLimiter,
} from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';
import { everyLimiter } from './every-limiter.js';

const plain = (options?) => new ConcurrencyLimiter({ maxConcurrency: 1, ...options });
const keyed = (options?) => new KeyedExecutorLimiter({ maxConcurrencyPerKey: 1, ...options });
const rate = (options?) => new RateLimiter({ limit: 1, interval: 1, ...options });
const keyedRate = (options?) => new KeyedRateLimiter({ limitPerKey: 1, interval: 1, ...options });

function expectRefusal(call, errorClass, parameter) {
  expect(call).toThrowError(errorClass, new RegExp(`^Expected ${parameter} to be .+, got `));
}

describe('A count given for limiting', () => {
  const counts = [
    ['ConcurrencyLimiter', 'maxConcurrency', 1, (maxConcurrency) => plain({ maxConcurrency })],
    ['ConcurrencyLimiter', 'maxQueueSize', 0, (maxQueueSize) => plain({ maxQueueSize })],
    ['the setter', 'maxConcurrency', 1, (count) => (plain().maxConcurrency = count)],
    ['whenQueueBelow', 'size', 1, (size) => plain().whenQueueBelow(size)],
    ['KeyedExecutorLimiter', 'maxConcurrencyPerKey', 1, (count) => keyed({ maxConcurrencyPerKey: count })],
    ['KeyedExecutorLimiter', 'maxQueueSizePerKey', 0, (count) => keyed({ maxQueueSizePerKey: count })],
    ['the setter', 'maxConcurrencyPerKey', 1, (count) => (keyed().maxConcurrencyPerKey = count)],
    ['RateLimiter', 'limit', 1, (limit) => rate({ limit })],
    ['RateLimiter', 'maxQueueSize', 0, (maxQueueSize) => rate({ maxQueueSize })],
    ['the setter', 'limit', 1, (count) => (rate().limit = count)],
    ['KeyedRateLimiter', 'limitPerKey', 1, (limitPerKey) => keyedRate({ limitPerKey })],
    ['KeyedRateLimiter', 'maxQueueSizePerKey', 0, (count) => keyedRate({ maxQueueSizePerKey: count })],
    ['mergeMapLimited', 'limit', 1, (limit) => mergeMapLimited(String, limit)],
    ['mergeMapLimited', 'maxQueueSize', 0, (maxQueueSize) => mergeMapLimited(String, 1, { maxQueueSize })],
    ['mergeMapLimited', 'ordered', 1, (ordered) => mergeMapLimited(String, 1, { ordered })],
    ['mergeMapByKey', 'limit', 1, (limit) => mergeMapByKey(String, String, limit)],
  ];
  for (const [owner, parameter, least, call] of counts) {
    it(`as ${parameter} of ${owner} must be a whole number from ${least} up, or Infinity`, () => {
      for (const bad of [least - 1, 1.5, NaN, -Infinity])
        expectRefusal(() => call(bad), RangeError, parameter);
      for (const bad of ['2', {}]) expectRefusal(() => call(bad), TypeError, parameter);
      for (const good of [least, Infinity]) expect(() => call(good)).not.toThrow();
    });
  }

  it('leaves the limit as it was when a setter refuses it', () => {
    const [first, second] = [plain(), keyed()];
    expect(() => (first.maxConcurrency = 0)).toThrow();
    expect(() => (second.maxConcurrencyPerKey = 0)).toThrow();
    expect([first.maxConcurrency, second.maxConcurrencyPerKey]).toEqual([1, 1]);
  });
});

describe('A bad argument for limiting', () => {
  const calls = [
    ['options', TypeError, () => new ConcurrencyLimiter(4)],
    ['options', TypeError, () => new KeyedExecutorLimiter()],
    ['options', TypeError, () => new RateLimiter(null)],
    ['maxConcurrency', TypeError, () => new ConcurrencyLimiter({})],
    ['name', TypeError, () => plain({ name: 1 })],
    ['executor', TypeError, () => plain({ executor: {} })],
    ['onError', TypeError, () => keyed({ onError: 'log' })],
    ['scheduler', TypeError, () => rate({ scheduler: {} })],
    ['interval', RangeError, () => rate({ interval: 0 })],
    ['interval', TypeError, () => rate({ interval: undefined })],
    ['task', TypeError, () => keyed().execute('key')],
    ['project', TypeError, () => mergeMapLimited(undefined, 1)],
    ['limit', TypeError, () => mergeMapLimited(String)],
    ['options', TypeError, () => mergeMapLimited(String, 1, true)],
    ['ordered', TypeError, () => mergeMapLimited(String, directExecutor, { ordered: true })],
    ['keyOf', TypeError, () => mergeMapByKey('id', String, 1)],
    ['project', TypeError, () => mergeMapByKey(String, null, 1)],
    ['limit', TypeError, () => mergeMapByKey(String, String, plain())],
    ['executor', TypeError, () => limitBy(2)],
    // Its `submit` takes a key first, so it is no executor, though it looks like one.
    ['limit', TypeError, () => mergeMapLimited(String, keyed())],
    ['executor', TypeError, () => limitBy(keyed())],
    ['executor', TypeError, () => plain({ executor: keyed() })],
    ['executor', TypeError, () => rate({ executor: keyedRate() })],
    ['options', TypeError, () => new KeyedRateLimiter()],
    ['interval', RangeError, () => keyedRate({ interval: 0 })],
    ['duration', TypeError, () => plain().pause('30')],
    ['duration', TypeError, () => rate().pause(null)],
    ['duration', RangeError, () => rate().pause(-1)],
    ['duration.seconds', RangeError, () => rate().pause({ seconds: NaN })],
    ['duration', TypeError, () => keyedRate().pauseKey('key')],
    ['future', TypeError, () => plain().setPriority(Promise.resolve(), 1)],
    ['priority', TypeError, () => rate().setPriority(plain().whenIdle(), 'high')],
    ['priority', Error, () => plain().setPriority(plain().whenIdle(), NaN)],
  ];
  for (const [row, [parameter, errorClass, call]] of calls.entries()) {
    it(`is refused at the call, as ${parameter}, in call ${row + 1}`, () => {
      expectRefusal(call, errorClass, parameter);
    });
  }

  for (const [kind, create] of Object.entries(everyLimiter)) {
    it(`given to submit of ${kind} starts nothing and takes no slot`, () => {
      const { scheduler } = virtualTime();
      const limiter = create({ scheduler });
      const task = jasmine.createSpy();
      expectRefusal(() => limiter.submit(Promise.resolve()), TypeError, 'task');
      expectRefusal(() => limiter.submit(task, 5), TypeError, 'options');
      const options = [
        ['priority', 'high', TypeError],
        ['priority', NaN, Error],
        ['weight', '2', TypeError],
        ['weight', 0, RangeError],
        ['weight', 1.5, RangeError],
        ['weight', 6, RangeError],
        ['weight', Infinity, RangeError],
        ['timeout', -1, RangeError],
        ['queueTimeout', '5s', TypeError],
        ['signal', new AbortController(), TypeError],
        ['onError', true, TypeError],
      ];
      for (const [name, value, errorClass] of options) {
        expectRefusal(() => limiter.submit(task, { queueTimeout: 5, [name]: value }), errorClass, name);
      }
      expect(task).not.toHaveBeenCalled();
      expect([scheduler.pending, limiter.submit(() => 1).state]).toEqual([0, 'succeeded']);
    });
  }
});
