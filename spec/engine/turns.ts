/** Lets promises run. It is much quicker than a turn of the host, and outlasts the chains of these specs. */
export async function promiseTurns() {
  for (let turn = 0; turn < 20; turn++) await undefined;
}

/** Moves `clock` on, a millisecond at a time, and lets promises run in between. */
export async function pass(clock, milliseconds) {
  await promiseTurns();
  for (let passed = 0; passed < milliseconds; passed++) {
    clock.advance(1);
    await promiseTurns();
  }
}
