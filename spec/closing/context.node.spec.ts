import { AsyncLocalStorage } from 'node:async_hooks';
import { ClosingFuture, SettableFuture } from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';

describe('The AsyncLocalStorage store in a pipeline', () => {
  const storage = new AsyncLocalStorage();
  afterAll(() => storage.disable());

  it('is, for a close, that of the step that opened the resource', () => {
    const stores = [];
    const opening = (closer) => closer.eventuallyClose(1, () => stores.push(storage.getStore()));
    const first = storage.run('first', () => ClosingFuture.submit(opening));
    const second = storage.run('second', () => first.transform(opening));
    storage.run('finisher', () => second.finishToFuture());
    expect(stores).toEqual(['second', 'first']);
  });

  it('is, for a step with a `where`, that of the call that added it', () => {
    const { clock, scheduler } = virtualTime();
    const start = new SettableFuture();
    const step = storage.run('adder', () =>
      ClosingFuture.from(start).transform(() => storage.getStore(), scheduler),
    );
    storage.run('settler', () => (start.set(0), clock.advance(0)));
    expect(step.finishToFuture().resultNow()).toBe('adder');
  });
});
