import { hasMethod } from '../argument/checks.js';

type Next = IteratorResult<unknown, unknown>;

/** What inputs can be read from, one at a time. */
export type Source = Iterable<unknown> | AsyncIterable<unknown>;

/** A Web stream, which not every browser can iterate. */
function isWebStream(source: unknown): source is ReadableStream<unknown> {
  return hasMethod(source, 'getReader');
}

function isNodeStream(source: unknown): source is { destroy(): void } {
  return hasMethod(source, 'destroy') && hasMethod(source, 'pipe');
}

export function isAsyncSource(source: unknown): boolean {
  return hasMethod(source, Symbol.asyncIterator) || isWebStream(source);
}

/** The iterator of a stream closes only after its pending `next`, which on a quiet stream is never. */
function iteratorOf(source: Source): Iterator<unknown> | AsyncIterator<unknown> {
  if (isWebStream(source)) {
    const reader = source.getReader();
    const unlock = (): Next => (reader.releaseLock(), { done: true, value: undefined });
    return {
      next: () => reader.read().then((next) => (next.done ? unlock() : next)),
      // The last read may have unlocked it already. One that has failed refuses to be cancelled.
      return: () => (source.locked ? reader.cancel().finally(unlock) : Promise.resolve()).then(unlock),
    };
  }
  return Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
}

/** Whom a reader reads for. */
export interface Consumer {
  readonly wantsMore: boolean;
  take(item: unknown): void;
  /** There are no more. */
  end(): void;
  fail(error: unknown): void;
}

/** Reads a source as far as its consumer wants, and closes it if that stops early. */
export class Reader {
  private readonly isAsync: boolean;
  private iterator: Iterator<unknown> | AsyncIterator<unknown> | undefined = undefined;
  private state: 'idle' | 'inside next' | 'busy' | 'exhausted' = 'idle';
  private isClosed = false;

  constructor(
    private readonly source: Source,
    private readonly consumer: Consumer,
  ) {
    this.isAsync = isAsyncSource(source);
  }

  get isIdle(): boolean {
    return this.state === 'idle';
  }

  read(): void {
    try {
      while (this.state === 'idle' && !this.isClosed && this.consumer.wantsMore) {
        this.state = 'inside next';
        const next = (this.iterator ??= iteratorOf(this.source)).next();
        this.state = 'busy';
        if (this.isClosed) this.close();
        // The kind of source says which kind of result it gives.
        if (this.isAsync) this.await(next);
        else this.accept(next as Next);
      }
    } catch (error) {
      this.fail(error);
    }
  }

  close(): void {
    this.isClosed = true;
    // A generator that stops the batch itself cannot be closed until it has yielded.
    if (this.state === 'inside next' || this.state === 'exhausted') return;
    try {
      if (isNodeStream(this.source)) return this.source.destroy();
      const closing = (this.iterator ??= iteratorOf(this.source)).return?.();
      if (this.isAsync) Promise.resolve(closing).catch((error) => this.consumer.fail(error));
    } catch (error) {
      this.consumer.fail(error);
    }
  }

  private await(next: Next | Promise<Next>): void {
    Promise.resolve(next)
      .then((result) => (this.accept(result), this.read()))
      .catch((error) => this.fail(error));
  }

  private accept(next: Next): void {
    if (next.done) {
      this.state = 'exhausted';
      return this.consumer.end();
    }
    this.consumer.take(next.value);
    this.state = 'idle';
  }

  private fail(error: unknown): void {
    // A Node stream answers being destroyed by failing the read that was pending.
    if (!this.isClosed || !isNodeStream(this.source)) this.consumer.fail(error);
  }
}
