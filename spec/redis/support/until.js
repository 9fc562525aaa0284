import { setTimeout as sleep } from 'node:timers/promises';

/** Resolves with the first truthy result of `check`. The deadline only keeps a broken run from hanging. */
export async function until(check) {
  for (const deadline = performance.now() + 40_000; performance.now() < deadline; await sleep(5)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error(`It never came true: ${check}`);
}

/** Milliseconds on the machine's monotonic clock, which all its processes share. */
export function machineTime() {
  return Number(process.hrtime.bigint()) / 1e6;
}
