import { CircuitOpenError, type Outcome } from 'rx-futures';
import { api } from '../../page/server.js';

/** A stretch of a call's life. One that is under way has no end yet. */
export interface Stretch {
  kind: 'sent' | 'answered' | 'failed' | 'aborted' | 'pause';
  readonly from: number;
  to?: number;
}

export type Ending = 'succeeded' | 'failed' | 'refused' | 'cancelled';

/** One call to the server, with a record of its attempts and pauses. */
export class Call {
  readonly stretches: Stretch[] = [];
  ending?: { kind: Ending; at: number };

  /** @param readMood - Says how the server is to behave now. */
  constructor(
    readonly row: number,
    private readonly readMood: () => string,
  ) {}

  async attempt(signal: AbortSignal): Promise<void> {
    const stretch: Stretch = { kind: 'sent', from: performance.now() };
    this.stretches.push(stretch);
    try {
      const response = await fetch(api('moody', { mood: this.readMood() }), { signal });
      await response.json();
      if (!response.ok) throw response;
      stretch.kind = 'answered';
    } catch (error) {
      stretch.kind = signal.aborted ? 'aborted' : 'failed';
      throw error;
    } finally {
      stretch.to = performance.now();
    }
  }

  pause(delay: number): void {
    const from = performance.now();
    this.stretches.push({ kind: 'pause', from, to: from + delay });
  }

  end(outcome: Outcome<void>): Ending {
    const isRefused = outcome.state === 'failed' && outcome.error instanceof CircuitOpenError;
    this.ending = { kind: isRefused ? 'refused' : outcome.state, at: performance.now() };
    return this.ending.kind;
  }
}
