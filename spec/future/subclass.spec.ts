import { ListenableFuture } from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { virtualTime } from '../support/virtual-time.js';
import { only, runningWork, throwing } from './fixtures.js';

class Download extends ListenableFuture {
  log = [];

  constructor() {
    super();
    this.addListener(() => this.log.push('listener'));
  }

  interruptTask() {
    this.log.push('interruptTask');
  }

  afterDone() {
    this.log.push(`afterDone ${this.state}`);
  }

  pendingToString() {
    return '3 of 7 parts';
  }
}

function timeOut(future) {
  const { clock, scheduler } = virtualTime();
  future.withTimeout(1, { scheduler, fallback: () => {} });
  clock.advance(1);
}

function follow(future, end) {
  const work = runningWork();
  future.setFuture(work.future);
  end(work);
}

describe('a subclass of ListenableFuture', () => {
  const interrupted = ['interruptTask', 'afterDone cancelled'];

  for (const [what, end, hooks] of [
    ['set', (future) => future.set(1), ['afterDone succeeded']],
    ['setException', (future) => future.onFailure(() => {}).setException('bad'), ['afterDone failed']],
    ['cancel()', (future) => future.cancel(), interrupted],
    ['cancel(false)', (future) => future.cancel(false), ['afterDone cancelled']],
    ['a loss of interest', (future) => future.subscribe().unsubscribe(), interrupted],
    ['the cancellation of a derived future', (future) => future.map(String).cancel(), interrupted],
    ['a timeout', timeOut, interrupted],
    [
      'the success of what it follows',
      (future) => follow(future, (work) => work.succeed(1)),
      ['afterDone succeeded'],
    ],
    [
      'the cancellation of what it follows',
      (future) => follow(future, (work) => work.future.cancel()),
      ['afterDone cancelled'],
    ],
  ]) {
    it(`has its hooks called once, before its listeners, on ${what}`, () => {
      const future = new Download();
      end(future);
      future.cancel();
      future.set(2);
      expect(future.log).toEqual([...hooks, 'listener']);
    });
  }

  it('has its listeners told even if its hooks throw', async () => {
    const future = Object.assign(new Download(), {
      interruptTask: throwing('first'),
      afterDone: throwing('second'),
    });
    expect([future.cancel(), future.log]).toEqual([true, ['listener']]);
    expect(await takeReports()).toEqual(only({ thrown: ['first', 'second'] }));
  });

  it('is described by pendingToString only while it is pending', () => {
    const future = new Download();
    expect(String(future)).toContain('3 of 7 parts');
    future.set(1);
    expect(String(future)).not.toContain('3 of 7 parts');
  });

  it('needs no hooks', () => {
    const future = new (class extends ListenableFuture {})();
    expect([future.cancel(), future.state]).toEqual([true, 'cancelled']);
  });
});
