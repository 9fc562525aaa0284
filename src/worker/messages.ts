/*
 * A worker has one task at a time, and messages keep their order, so none needs to say which task it is
 * about. The prefix sets them apart from any messages of the user's own, which both sides ignore.
 */
import type { Packed } from './packed-error.js';

/** What a pool tells a worker. */
export type Request =
  | { kind: 'rx-futures:hello' }
  | { kind: 'rx-futures:run'; name: string; input: unknown }
  | { kind: 'rx-futures:cancel'; reason: Packed };

/** What a worker tells its pool. If work lingers behind a task's outcome, `idle` follows when that ends. */
export type Reply =
  | { kind: 'rx-futures:ready' }
  | { kind: 'rx-futures:progress'; value: unknown }
  | { kind: 'rx-futures:succeeded'; value: unknown; lingers: boolean }
  | { kind: 'rx-futures:failed'; error: Packed; lingers: boolean }
  | { kind: 'rx-futures:idle' }
  | { kind: 'rx-futures:closed' };
