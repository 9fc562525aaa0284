// Runs the Promises/A+ suite, which brings its own Mocha, and prints what passed and what failed.
import runSuite from 'promises-aplus-tests';
import { SettableFuture } from '../../src/index.js';

// The suite leaves rejections unhandled on purpose.
process.on('unhandledRejection', () => {});

const adapter = {
  deferred() {
    const promise = new SettableFuture();
    return {
      promise,
      resolve: (value) => promise.set(value),
      reject: (error) => promise.setException(error),
    };
  },
};

const tally = { passed: 0, failures: [] };

function reporter(runner) {
  runner.on('pass', () => tally.passed++);
  runner.on('fail', (test, error) => tally.failures.push(`${test.fullTitle()}: ${error.message}`));
}

runSuite(adapter, { reporter, timeout: 10_000, bail: true }, () => console.log(JSON.stringify(tally)));
