import { ClosingFuture, type DeferredCloser } from 'rx-futures';
import type { Database } from './database.js';

export function readRows(database: Database) {
  const open = (name: string) => async (closer: DeferredCloser) => {
    const resource = await database.open(name, closer.signal);
    return closer.eventuallyClose(resource);
  };

  const pipeline = ClosingFuture.submit(open('connection'))
    .transform(open('transaction'))
    .transform(open('cursor'))
    .transform((closer, cursor) => cursor.read(closer.signal));

  // However it ends, what was opened closes exactly once:
  // newest first, each awaited before the next.
  return {
    rows: pipeline.finishToFuture(),
    closed: pipeline.closed,
  };
}
