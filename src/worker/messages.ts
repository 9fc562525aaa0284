/*
 * A worker has one task at a time, and messages keep their order, so none needs to say which task it is
 * about. The prefix sets them apart from any messages of the user's own, which both sides ignore.
 */
import type { Packed } from './packed-error.js';

export type StreamName = 'stdout' | 'stderr';

/** The streams that a worker has, each with whether anybody reads it. */
export type Outputs = { [Name in StreamName]?: boolean };

/** One write to a stream, or `null` for its end. */
export interface Chunk {
  chunk: string | Uint8Array | null;
  encoding?: string;
}

/** What a pool tells a worker. The pool speaks first, and repeats its `hello` until the worker is `ready`. */
export type Request =
  | { kind: 'rx-futures:hello'; outputs: Outputs }
  | { kind: 'rx-futures:run'; name: string; input: unknown }
  | { kind: 'rx-futures:cancel'; reason: Packed };

/** What a worker tells its pool. If work lingers behind a task's outcome, `idle` follows when that ends. */
export type Reply =
  | { kind: 'rx-futures:ready' }
  | { kind: 'rx-futures:progress'; value: unknown }
  | { kind: 'rx-futures:succeeded'; value: unknown; lingers: boolean }
  | { kind: 'rx-futures:failed'; error: Packed; lingers: boolean }
  | { kind: 'rx-futures:output'; name: StreamName; chunks: Chunk[] }
  | { kind: 'rx-futures:idle' }
  | { kind: 'rx-futures:closed' };
