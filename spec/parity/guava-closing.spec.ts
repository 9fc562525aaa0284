import { ClosingFuture, ExecutionError, immediateFuture, SettableFuture } from '../../src/index.js';
import { boom, explode } from './fixtures.js';

describe("Coming from Guava's ClosingFuture", () => {
  let closed;
  beforeEach(() => void (closed = []));
  const open = (name) =>
    ClosingFuture.submit((closer) => closer.eventuallyClose({ name, close: () => closed.push(name) }));

  it('a pipeline closes what its DeferredCloser was given, newest first', () => {
    const result = ClosingFuture.submitAsync(() => open('connection'))
      .transformAsync(() => open('cursor'))
      .transform(explode)
      .catchingAsync(Error, () => open('cache'))
      .transform((_, { name }) => [name, closed.length])
      .finishToFuture();
    expect(result.resultNow()).toEqual(['cache', 0]);
    expect(closed).toEqual(['cache', 'cursor', 'connection']);
  });

  it('from starts with a future, statusFuture watches a step, and catching recovers', () => {
    const source = new SettableFuture();
    const step = ClosingFuture.from(source);
    const status = step.statusFuture();
    const result = step.catching(Error, (_, { message }) => message).finishToFuture();
    source.setException(boom);
    expect([status.exceptionNow(), result.resultNow()]).toEqual([boom, 'boom']);
  });

  it('the result waits for a slow close, and so does the next close', () => {
    const flushed = new SettableFuture();
    const result = open('connection')
      .transform((closer) => closer.eventuallyClose('writer', () => flushed))
      .finishToFuture();
    expect([result.state, closed]).toEqual(['pending', []]);
    flushed.set(undefined);
    expect([result.resultNow(), closed]).toEqual(['writer', ['connection']]);
  });

  it('cancel closes the pipeline', () => {
    const step = open('connection').transform(() => new SettableFuture());
    expect(step.cancel()).toBe(true);
    expect([step.closed.state, closed]).toEqual(['succeeded', ['connection']]);
  });

  it('a Combiner reads its inputs through a Peeker', () => {
    const [good, bad] = [open('file'), ClosingFuture.submit(explode)];
    const combined = ClosingFuture.whenAllComplete([good, bad]).call((_, peeker) => {
      expect(() => peeker.getDone(bad)).toThrowError(ExecutionError);
      return peeker.getDone(good).name;
    });
    expect([combined.finishToFuture().resultNow(), closed]).toEqual(['file', ['file']]);
  });

  for (const names of ['ab', 'abc', 'abcd', 'abcde']) {
    it(`Combiner${names.length} is whenAllSucceed of ${names.length} steps`, () => {
      const combined = ClosingFuture.whenAllSucceed(...[...names].map(open)).callAsync((_, ...files) =>
        ClosingFuture.from(immediateFuture(files.map(({ name }) => name).join(''))),
      );
      expect(combined.finishToFuture().resultNow()).toBe(names);
      expect(closed).toEqual([...names].reverse());
    });
  }

  it('a ValueAndCloser stays open until closeAsync', () => {
    const held = open('file').finishToValueAndCloser().resultNow();
    expect([held.get().name, closed]).toEqual(['file', []]);
    expect([held.closeAsync().state, closed]).toEqual(['succeeded', ['file']]);
  });
});
