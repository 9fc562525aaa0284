import { DestroyRef } from '@angular/core';
import type { SchedulerLike } from 'rxjs';
import { Chronometer, type FutureAction } from '../index.js';
import { type InjectorOptions, injectorOf } from './lifetime.js';
import { CHRONOMETER_SCHEDULER } from './provide-chronometer.js';

/**
 * A new chronometer on {@link CHRONOMETER_SCHEDULER}, not yet started. When the calling component, directive
 * or service is destroyed, it stops, which cancels its actions, and it cancels any executed later. Throws
 * if there is neither an injection context nor an `injector`.
 *
 * @example
 * ```ts
 * injectChronometer().execute(FutureAction.every({ seconds: 30 }, () => this.refresh()));
 * ```
 */
export function injectChronometer(options?: InjectorOptions): Chronometer {
  const injector = injectorOf(options, injectChronometer);
  return new OwnedChronometer(injector.get(CHRONOMETER_SCHEDULER), injector.get(DestroyRef));
}

class OwnedChronometer extends Chronometer {
  constructor(
    scheduler: SchedulerLike,
    private readonly owner: DestroyRef,
  ) {
    super({ scheduler });
    if (!owner.destroyed) owner.onDestroy(() => this.stop());
  }

  // Code that resumes after an `await` can come late, and nothing would ever stop what it starts.
  override execute<T, A>(action: FutureAction<T, A>): FutureAction<T, A> {
    super.execute(action);
    if (this.owner.destroyed) this.stop();
    return action;
  }
}
