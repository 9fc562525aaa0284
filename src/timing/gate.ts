import type { Observable, Subscriber } from 'rxjs';
import { subscribeHeld } from '../runtime/subscribe-held.js';

/** Follows the `activeWhile` of one series. It is shut until that has said otherwise. */
export class Gate {
  isOpen = false;
  private isFinal = false;
  private onOpen: (() => void) | undefined = undefined;

  /** @param series - Fails if `activeWhile` does, and ends the subscription to it. */
  constructor(activeWhile: Observable<boolean>, series: Subscriber<never>, onShutForGood: () => void) {
    subscribeHeld(activeWhile, (subscription) => series.add(subscription), {
      next: (isActive) => {
        this.isOpen = Boolean(isActive);
        const { onOpen } = this;
        if (!this.isOpen) return;
        this.onOpen = undefined;
        onOpen?.();
      },
      error: (error) => series.error(error),
      complete: () => {
        this.isFinal = true;
        if (!this.isOpen) onShutForGood();
      },
    });
  }

  get isShutForGood(): boolean {
    return this.isFinal && !this.isOpen;
  }

  /** Calls back once, when it next opens. */
  whenOpen(callback: () => void): void {
    this.onOpen = callback;
  }
}
