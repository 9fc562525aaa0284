/*
 * A recursive `flatMap` loop builds a chain of futures that each just pass on the next one's outcome.
 * To keep that in constant memory, a link that only its follower listens to is cut out of the chain
 * and goes dormant: it still points both ways, and nothing points to it. If someone kept it and touches
 * it again, it is woken and takes its place back. A link whose signal was read stays: it may have to abort it.
 */
import { replace } from '../runtime/linked-list.js';
import { cancellationOf } from './cancellation.js';
import { Flag } from './flag.js';
import { ListenableFuture } from './listenable-future.js';
import { listen, type Listener, stopListening } from './listeners.js';
import { inheritWork } from './unfinished-work.js';

type Future = ListenableFuture<unknown>;

const RELAY = Flag.Bypassable | Flag.Delegated;

/** The `Done` bits of a future, which are zero while it is pending. Wakes it if need be. */
export function statusOf(future: Future): number {
  if (future._flags & Flag.Dormant) wake(future);
  return future._flags & Flag.Done;
}

export function bypassIfIdle(link: Future): void {
  const { _listeners: follower, _source: source } = link;
  if (!(follower instanceof ListenableFuture) || follower._next || !source || source === follower) return;
  if (!isRelay(link) || !isRelay(follower) || link._flags & Flag.HasSignal) return;
  stopListening(follower, true);
  handOver(link, follower);
  inheritWork(follower, link._unfinished);
  link._flags |= Flag.Dormant;
  link._source = source;
  link._result = follower;
}

function isRelay(future: Future): boolean {
  return (future._flags & (RELAY | Flag.Owned | Flag.Done)) === RELAY;
}

/** Gives `from`'s place among its source's listeners to `to`. */
function handOver(from: Listener, to: Listener): void {
  const source = from._source!;
  source._listeners = replace(source._listeners!, from, to);
  to._source = source;
  from._source = undefined;
}

function wake(future: Future): void {
  let follower = future;
  // A dormant future keeps its follower where its result will be.
  while (follower._flags & Flag.Dormant) follower = follower._result as Future;
  if (follower._source === undefined && follower._flags & Flag.Done) {
    const wasStopped = follower._flags & Flag.Stopped;
    future._flags ^= Flag.Dormant;
    future._flags |= Flag.Handled | (wasStopped ? wasStopped | Flag.Cancelled : follower._flags & Flag.Done);
    future._result = wasStopped ? cancellationOf(follower) : follower._result;
    future._source = undefined;
    return inheritWork(future, follower);
  }
  // The dormant links above it are woken too, which keeps the chain in its true order.
  for (let link = future; link._flags & Flag.Dormant;) {
    const above = link._source!;
    link._flags ^= Flag.Dormant;
    link._result = undefined;
    handOver(follower, link);
    listen(link, follower, true);
    follower = link;
    link = above;
  }
}
