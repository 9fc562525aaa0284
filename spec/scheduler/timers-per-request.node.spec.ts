import { PATIENCE, run } from './run-program.js';

/** As workerd: a timer belongs to the request that set it, fires in it, and is dropped when it ends. */
const WORKERD = `
  import { AsyncLocalStorage } from 'node:async_hooks';
  Object.defineProperty(globalThis, 'navigator', { value: { userAgent: 'Cloudflare-Workers' } });
  delete globalThis.setImmediate;
  const requests = new AsyncLocalStorage();
  const { setTimeout: setHostTimeout } = globalThis;
  let firing;
  globalThis.setTimeout = (callback, delay) => {
    const request = requests.getStore();
    const timer = setHostTimeout(() => ((firing = request.name), callback()), delay);
    request.timers.push(timer);
    return timer;
  };
  const serve = (name, handler) =>
    requests.run({ name, timers: [] }, async () => {
      say(name + ': ' + (await handler()));
      requests.getStore().timers.forEach(clearTimeout);
    });`;

describe('where a timer ends with its request,', () => {
  for (const [behaviour, program, said] of [
    [
      'overlapping requests each time out',
      `const hang = (delay) => new library.SettableFuture().withTimeout(delay).catch((error) => error.name);
       serve('a', () => hang(5));
       serve('b', () => hang(50));`,
      ['a: TimeoutError', 'b: TimeoutError'],
    ],
    [
      'work that one request left holds up no other',
      `await serve('a', () => (library.waitFor(5), 'left'));
       serve('b', () => library.waitFor(10, () => 'ran'));`,
      ['a: left', 'b: ran'],
    ],
    [
      "work runs on its own request's timer, whatever its delay",
      `for (const [name, delay] of Object.entries({ a: 0, b: 0, c: 5, d: 5 }))
         serve(name, () => library.waitFor(delay, () => firing));`,
      ['a: a', 'b: b', 'c: c', 'd: d'],
    ],
    [
      'a series outlasts a shorter one in another request',
      `for (const [name, count] of Object.entries({ a: 2, b: 5 }))
         serve(name, () => library.repeatEvery(5, () => {}, { count }).then(() => firing));`,
      ['a: a', 'b: b'],
    ],
  ]) {
    it(
      behaviour,
      () => {
        expect(run(program, WORKERD)).toEqual({
          status: 0,
          said: jasmine.arrayWithExactContents(said),
          stderr: '',
        });
      },
      2 * PATIENCE,
    );
  }
});
