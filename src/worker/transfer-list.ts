import { tagOf } from './error-shell.js';

/**
 * Throws what a browser's `postMessage` does for a buffer that has been moved before. Node 20 sends such a
 * message, and the other thread then cannot read it.
 */
export function checkTransferList(transfer: readonly object[]): void {
  const index = transfer.findIndex(isDetached);
  if (index < 0) return;
  throw new DOMException(
    `The ArrayBuffer at index ${index} of the transfer list is detached: it was already transferred`,
    'DataCloneError',
  );
}

function isDetached(value: object): boolean {
  if (tagOf(value) !== 'ArrayBuffer') return false;
  try {
    // Node 20 has no `detached` property. The tag has shown the type.
    new Uint8Array(value as ArrayBuffer, 0, 0);
    return false;
  } catch {
    return true;
  }
}
