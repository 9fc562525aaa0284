import { toFuture, waitFor } from 'rx-futures';

export const STEP_MILLISECONDS = 900;
export const CLOSE_MILLISECONDS = 500;

export type Phase = 'working' | 'open' | 'closing' | 'closed' | 'done' | 'failed' | 'cancelled';

export interface Resource {
  read(signal: AbortSignal): Promise<number>;
  close(): Promise<void>;
}

/** A pretend database, slow enough to watch. It reports each phase, and fails at the step that it is told to. */
export class Database {
  constructor(
    private readonly report: (step: string, phase: Phase) => void,
    private readonly failingStep: string | undefined,
  ) {}

  async open(name: string, signal: AbortSignal): Promise<Resource> {
    await this.work(name, signal);
    this.report(name, 'open');
    return {
      read: async (signal) => {
        await this.work('read', signal);
        this.report('read', 'done');
        return 42;
      },
      close: async () => {
        this.report(name, 'closing');
        await waitFor(CLOSE_MILLISECONDS);
        this.report(name, 'closed');
      },
    };
  }

  private async work(step: string, signal: AbortSignal): Promise<void> {
    this.report(step, 'working');
    try {
      await toFuture(waitFor(STEP_MILLISECONDS), { signal });
      if (step === this.failingStep) throw new Error(`the ${step} broke`);
    } catch (error) {
      this.report(step, signal.aborted ? 'cancelled' : 'failed');
      throw error;
    }
  }
}
