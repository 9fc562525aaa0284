import type { Subscription } from 'rxjs';
import { after } from './real-time.js';

/** A stall of this process uses up one leg at most, and so is not blamed on Redis. */
const LEGS = 4;

/** Times how long Redis has been asked without a useful answer. */
export class Outage {
  failures = 0;
  /** Stays `undefined` while the client holds commands back without failing them. */
  lastError: unknown = undefined;
  private timer: Subscription | undefined = undefined;

  constructor(
    private readonly patience: number,
    private readonly onTooLong: (lastError: unknown) => void,
  ) {}

  /** Redis is being asked. Starts the clock, unless it runs. */
  begin(): void {
    this.timer ??= this.wait(LEGS);
  }

  note(error: unknown): void {
    this.failures++;
    this.lastError = error;
  }

  end(): void {
    this.timer?.unsubscribe();
    this.timer = this.lastError = undefined;
    this.failures = 0;
  }

  private wait(legs: number): Subscription {
    return after(this.patience / LEGS, () => {
      if (legs > 1) return void (this.timer = this.wait(legs - 1));
      const { lastError } = this;
      this.end();
      this.onTooLong(lastError);
    });
  }
}
