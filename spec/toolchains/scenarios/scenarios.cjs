// What every toolchain must be able to do. Each scenario is given the library, as the toolchain loaded it, and
// its time: `step` is a length in milliseconds, and `pass(ms)` moves a fake clock, or does nothing on real time.
const assert = require('node:assert');
const { once } = require('node:events');
const { get } = require('node:http');
const { createServer } = require('node:net');

// Jest's jsdom has no fetch.
const request = (url, { signal }) =>
  globalThis.fetch?.(url, { signal }) ??
  new Promise((resolve, reject) => get(url, { signal }, resolve).on('error', reject));

module.exports = {
  async 'runs a timed action'({ Chronometer, FutureAction }, { step, pass }) {
    let runs = 0;
    const action = FutureAction.every(step, () => ++runs).setCount(3);
    const results = [];
    action.results$.subscribe((run) => results.push(run));
    new Chronometer().execute(action);
    assert.deepEqual(results, []);

    for (let run = 0; run < 3; run++) await pass(step);
    assert.equal(await action, 3);
    assert.deepEqual(results, [1, 2, 3]);
  },

  async 'holds tasks to a limit'({ allAsList, ConcurrencyLimiter, waitFor }, { step, pass }) {
    const limiter = new ConcurrencyLimiter({ maxConcurrency: 2 });
    let [active, peak] = [0, 0];
    const task = (name) => () => {
      peak = Math.max(peak, ++active);
      return waitFor(step, () => (active--, name));
    };
    const all = allAsList([...'abcd'].map((name) => limiter.submit(task(name))));
    assert.equal(limiter.numQueued, 2);

    for (let round = 0; round < 2; round++) await pass(step);
    assert.deepEqual(await all, [...'abcd']);
    assert.equal(peak, 2);
  },

  async 'aborts a request that times out'({ FutureTimeoutError, submit }, { step, pass }) {
    const sockets = [];
    const server = createServer((socket) => sockets.push(socket)).listen(0, '127.0.0.1');
    try {
      await once(server, 'listening');
      const response = submit((context) => request(`http://127.0.0.1:${server.address().port}/`, context));
      const [socket] = await once(server, 'connection');
      await once(socket, 'data');
      const hangUp = new Promise((resolve) => socket.on('error', resolve).on('close', resolve));
      const failure = response.withTimeout(step).then(undefined, (error) => error);

      await pass(step);
      assert.ok((await failure) instanceof FutureTimeoutError);
      assert.equal(response.state, 'cancelled');
      await hangUp;
    } finally {
      // After an abort, Node's fetch opens a spare connection.
      server.close();
      for (const socket of sockets) socket.destroy();
    }
  },
};
