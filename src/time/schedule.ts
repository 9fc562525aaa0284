/**
 * The times at which something recurs on the wall clock. `dailyAt` makes one, and croner's `Cron`
 * fits as it is.
 */
export interface Schedule {
  /** The first run strictly after `after`, or `null` when there is none left. */
  nextRun(after: Date): Date | null;
}
