/**
 * Calls back when every `await` so far, and any before `onFirstTurn`, has called `then`. It is an `async`
 * function so as to use the same queue as `await`, whatever zone.js or a fake has replaced.
 */
export async function afterAwaits(callback: () => void, onFirstTurn?: () => void): Promise<void> {
  /* eslint-disable @typescript-eslint/await-thenable -- each takes one turn */
  await undefined;
  onFirstTurn?.();
  await undefined;
  /* eslint-enable @typescript-eslint/await-thenable */
  callback();
}
