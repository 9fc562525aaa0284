/** Which of the latest calls have failed. */
export class FailureWindow {
  /** A ring, once it is full. */
  private readonly results: boolean[] = [];
  private next = 0;
  private failures = 0;

  constructor(private readonly size: number) {}

  get calls(): number {
    return this.results.length;
  }

  get failureRate(): number {
    return this.failures / this.calls;
  }

  add(hasFailed: boolean): void {
    if (this.results[this.next]) this.failures--;
    if (hasFailed) this.failures++;
    this.results[this.next] = hasFailed;
    this.next = (this.next + 1) % this.size;
  }

  clear(): void {
    this.results.length = this.next = this.failures = 0;
  }
}
