/*
 * A future can be done while its work is not: a cancelled promise runs on until it settles. Such a
 * future keeps its `_work`, and those that waited for it point to it through `_unfinished`. Nothing
 * listens along those pointers until someone asks when the work ends.
 */
import { callGuarded } from '../runtime/report-error.js';
import { statusOf } from './bypass.js';
import { Flag } from './flag.js';
import type { ListenableFuture } from './listenable-future.js';
import { watch } from './listeners.js';

type Future = ListenableFuture<unknown>;

/** What a future is doing, other than waiting for one other future. */
export interface Work {
  /** Called once the future is done, before its listeners. Returns true if it runs on and will call `endWork`. */
  _release(future: Future): boolean;
  _describe(): string;
  /** The futures that it is waiting for. */
  _inputs?(): Future[];
}

export type Unfinished = Future | Unfinished[];

const endWatchers = new WeakMap<Future, (() => void)[]>();

/** Work that has only to be undone when its future is done, such as a timer. */
export function undoable(description: string, undo: () => void): Work {
  return {
    _release() {
      callGuarded(undo);
      return false;
    },
    _describe: () => description,
  };
}

/** Skips what has ended. A pending future that others will set has no work that is known here. */
export function remainderOf(work: Unfinished | undefined): Unfinished | undefined {
  while (work !== undefined && !Array.isArray(work)) {
    if (work._flags & Flag.Dormant) work = work._source;
    else if (work._work !== undefined || (work._source !== undefined && !(work._flags & Flag.Done))) break;
    else work = work._unfinished;
  }
  return work;
}

/** Counts what remains of `work` as part of `future`'s own. */
export function inheritWork(future: Future, work: Unfinished | undefined): void {
  const added = remainderOf(work);
  if (added === undefined && future._unfinished === undefined) return;
  const parts = [future._unfinished, added].flat().map(remainderOf);
  const live = [...new Set(parts)].filter(
    (part): part is Unfinished => part !== undefined && part !== future,
  );
  future._unfinished = live.length > 1 ? live : live[0];
}

/** The notice that a finished future's own work has ended. */
export function endWork(future: Future): void {
  future._work = undefined;
  if (future._flags & Flag.HasEndWatchers)
    for (const callback of endWatchers.get(future)!.splice(0)) callback();
}

/** Calls back once a finished future's work has really ended, with all the work that was behind it. */
export function whenWorkEnds(work: Unfinished, callback: () => void): void {
  const toVisit = [work];
  const visited = new Set<Unfinished>();
  const visit = (): void => {
    while (toVisit.length > 0) {
      const next = remainderOf(toVisit.pop());
      if (Array.isArray(next)) {
        if (!visited.has(next)) for (const part of next) toVisit.push(part);
        visited.add(next);
      } else if (next !== undefined) {
        toVisit.push(next);
        if (statusOf(next) === 0) watch(next, visit);
        else watchEnd(next, visit);
        return;
      }
    }
    callback();
  };
  visit();
}

/** Calls back once `future` is done and its work has really ended. */
export function whenEnded(future: Future, callback: () => void): void {
  watch(future, () => whenWorkEnds(future, callback));
}

function watchEnd(future: Future, callback: () => void): void {
  if (!(future._flags & Flag.HasEndWatchers)) endWatchers.set(future, []);
  future._flags |= Flag.HasEndWatchers;
  endWatchers.get(future)!.push(callback);
}
