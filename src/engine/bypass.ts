/*
 * A recursive `flatMap` loop builds a chain of cells that each just pass on the next one's outcome.
 * To keep that in constant memory, a link that only its follower listens to is cut out of the chain
 * and goes dormant: it still points both ways, and nothing points to it. If someone kept it and touches
 * it again, it is woken and takes its place back. A link that has a signal stays: it may have to abort it.
 */
import { replace } from '../runtime/linked-list.js';
import { cancellationOf } from './cancellation.js';
import { Cell, extrasOf, type Work } from './cell.js';
import { Flag } from './flag.js';
import { inheritLeftover, inheritWork } from './leftover.js';
import { link, unlink } from './links.js';

/** All that remains of a task that has returned a future. */
export class Delegation implements Work {
  readonly _onlyWaits = true;

  constructor(readonly _taskName: string) {}

  _release(): boolean {
    return false;
  }

  _describe(): string {
    return 'delegated';
  }
}

/** The `Done` bits of a cell, which are zero while it is pending. Wakes it if need be. */
export function statusOf(cell: Cell): number {
  if (cell._flags & Flag.Dormant) wake(cell);
  return cell._flags & Flag.Done;
}

export function bypassIfIdle(cell: Cell): void {
  const { _listeners: follower, _source: source, _signals: signals } = cell;
  if (!(follower instanceof Cell) || follower._next || !source || source === follower) return;
  if (!isRelay(cell) || !isRelay(follower) || cell._waiters > 1) return;
  if (signals && (signals.controller ?? signals.input ?? signals.kept ?? signals.teardowns)) return;
  unlink(follower);
  handOver(cell, follower);
  inheritLeftover(follower, cell);
  follower._flags |= cell._flags & Flag.RanTask;
  cell._flags |= Flag.Dormant;
  cell._source = source;
  cell._work = undefined;
  extrasOf(cell).follower = follower;
}

function isRelay({ _flags: flags, _work: work }: Cell): boolean {
  const traits = flags & (Flag.Delegated | Flag.Anchored | Flag.Owned | Flag.Done);
  return traits === +Flag.Delegated && (work === undefined || work instanceof Delegation);
}

/** Gives `from`'s place among its source's listeners to `to`. */
function handOver(from: Cell, to: Cell): void {
  const source = from._source!;
  source._listeners = replace(source._listeners!, from, to);
  to._source = source;
  from._source = undefined;
}

function wake(cell: Cell): void {
  let follower = cell;
  while (follower._flags & Flag.Dormant) follower = follower._extras!.follower!;
  if (follower._source === undefined && follower._flags & Flag.Done) return endAs(cell, follower);
  // The dormant links above it are woken too, which keeps the chain in its true order.
  for (let dormant = cell; dormant._flags & Flag.Dormant;) {
    const above = dormant._source!;
    dormant._flags ^= Flag.Dormant;
    dormant._extras!.follower = undefined;
    handOver(follower, dormant);
    link(dormant, follower, true);
    follower = dormant;
    dormant = above;
  }
}

/** Gives a dormant cell the end that it would have had in its place above `follower`. */
function endAs(cell: Cell, follower: Cell): void {
  const stopped = follower._flags & Flag.Stopped;
  cell._flags ^= Flag.Dormant;
  cell._flags |=
    Flag.Told | Flag.Handled | (stopped ? stopped | Flag.Cancelled : follower._flags & Flag.Done);
  cell._result = stopped ? cancellationOf(follower) : follower._result;
  cell._source = cell._extras!.follower = undefined;
  inheritWork(cell, follower);
}
