/** Gives each spec of the suite a minute, for real workers and locks on a busy machine. */
export function useLongTimeout() {
  const usualTimeout = jasmine.DEFAULT_TIMEOUT_INTERVAL;
  beforeAll(() => void (jasmine.DEFAULT_TIMEOUT_INTERVAL = 60_000));
  afterAll(() => void (jasmine.DEFAULT_TIMEOUT_INTERVAL = usualTimeout));
}
