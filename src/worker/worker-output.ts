/*
 * In Node a worker's `stdout` and `stderr` send one write, and hold back the rest until the parent has answered.
 * What they hold is lost when the thread is terminated or the program ends. So a pool's worker sends each write
 * at once, among its replies: it arrives before the task's outcome, even from a task that never yields.
 */
import type { Chunk, Outputs, Reply, StreamName } from './messages.js';

const STREAM_NAMES: readonly StreamName[] = ['stdout', 'stderr'];

/** The parent's ends of a worker's streams. Only Node's kind of worker has them. */
export type OutputReaders = {
  readonly [Name in StreamName]?: {
    readonly readableFlowing: boolean | null;
    push(chunk: Chunk['chunk'], encoding?: string): void;
  } | null;
};

interface OutputWriter {
  readonly writableLength: number;
  write(chunk: string, done: () => void): void;
  _writev?(chunks: Chunk[], done: () => void): void;
  _final?(done: () => void): void;
}

/** Called in the parent, which tells the worker the result. */
export function outputsOf(worker: OutputReaders): Outputs {
  const outputs: Outputs = {};
  for (const name of STREAM_NAMES) if (worker[name]) outputs[name] = worker[name].readableFlowing === true;
  return outputs;
}

/** Called in the worker. It calls `onCaughtUp` once what was printed earlier has been sent. */
export function sendOutput(outputs: Outputs, send: (reply: Reply) => void, onCaughtUp: () => void): void {
  // Node's globals are not declared.
  const { process } = globalThis as { process?: Record<StreamName, OutputWriter> };
  let waits = 1;
  const endWait = (): void => void (--waits === 0 && onCaughtUp());
  for (const name of STREAM_NAMES) {
    const stream = name in outputs ? process?.[name] : undefined;
    if (!stream?._writev) continue;
    const sendChunks = (chunks: Chunk[], done: () => void): void => {
      send({ kind: 'rx-futures:output', name, chunks });
      done();
    };
    // Node's entries also hold callbacks, which cannot be cloned.
    stream._writev = (chunks, done) =>
      sendChunks(
        chunks.map(({ chunk, encoding }) => ({ chunk, encoding })),
        done,
      );
    // The end must not overtake the writes.
    stream._final = (done) => sendChunks([{ chunk: null }], done);
    // A stream that nobody reads never catches up.
    if (stream.writableLength === 0 || !outputs[name]) continue;
    waits++;
    stream.write('', endWait);
  }
  endWait();
}

/** Called in the parent. It puts the output where Node would have, so a worker's `stdout` option still holds. */
export function receiveOutput(worker: OutputReaders, name: StreamName, chunks: Chunk[]): void {
  for (const { chunk, encoding } of chunks) worker[name]?.push(chunk, encoding);
}
