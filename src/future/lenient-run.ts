import { resolve } from './settle.js';
import { NO_VALUE, TaskRun } from './task-run.js';

/** A run whose Observable may complete empty. Its future then succeeds with `NO_VALUE`. */
export class LenientRun extends TaskRun {
  protected override _endEmpty(): void {
    this._end(resolve, NO_VALUE);
  }
}
