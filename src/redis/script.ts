import type { Driver } from './client.js';

/** A Lua script that replies with a string, which no client setting turns into anything but a buffer. */
export class Script {
  private digest: string | undefined = undefined;
  private isDigesting = false;

  constructor(private readonly source: string) {}

  /** Runs it by its digest, or by its text while that is not known here or to the server. */
  async run(driver: Driver, keys: string[], values: (string | number)[]): Promise<string> {
    const args = values.map(String);
    if (this.digest === undefined) {
      this.findDigest();
    } else {
      try {
        return String(await driver.evalSha(this.digest, keys, args));
      } catch (error) {
        if (!String(error).includes('NOSCRIPT')) throw error;
      }
    }
    return String(await driver.eval(this.source, keys, args));
  }

  private findDigest(): void {
    if (this.isDigesting) return;
    this.isDigesting = true;
    // Where the host has no SHA-1, the text is sent each time.
    crypto.subtle?.digest('SHA-1', new TextEncoder().encode(this.source)).then(
      (bytes) => (this.digest = toHex(new Uint8Array(bytes))),
      () => {},
    );
  }
}

export function toHex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}
