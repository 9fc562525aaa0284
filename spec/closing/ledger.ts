import { ClosingFuture } from '../../src/index.js';

/** A promise that the spec settles. It knows nothing of signals, so cancelling cannot stop it. */
export function deferred() {
  let resolve, reject;
  const promise = new Promise((...settlers) => ([resolve, reject] = settlers));
  return { promise, resolve, reject };
}

/** Makes resources that write their closing to one ordered log. */
export function ledger() {
  const log = [];
  const resource = (name, onClose = () => undefined) => ({
    name,
    close() {
      log.push(`close ${name}`);
      return onClose();
    },
  });
  return {
    log,
    resource,
    /** A step function that opens a resource and gives it as its value. */
    opening: (name, onClose?) => (closer) => closer.eventuallyClose(resource(name, onClose)),
    /** A pipeline of one finished step, which has opened a resource. */
    opened: (name, onClose?) =>
      ClosingFuture.submit((closer) => closer.eventuallyClose(resource(name, onClose))),
  };
}

export function throwing(error) {
  return () => {
    throw error;
  };
}
