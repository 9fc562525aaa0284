import {
  CancellationError,
  immediateFailedFuture,
  immediateFuture,
  RejectedExecutionError,
  SettableFuture,
} from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { virtualTime } from '../support/virtual-time.js';
import { failed, manualExecutor, only, succeeded, throwing } from './fixtures.js';

const boom = new Error('boom');

describe('the listeners of a future', () => {
  let future, log;
  const note = (entry) => () => log.push(entry);

  beforeEach(() => {
    [future, log] = [new SettableFuture(), []];
  });

  it('run depth first, in the order added, before set returns', () => {
    future.addListener(note('first'));
    const derived = future.map(note('second'));
    future.subscribe(note('third'));
    derived.map(note('child of second')).addListener(note('grandchild of second'));
    derived.addListener(note('other child of second'));
    future.set(1);
    expect(log).toEqual([
      'first',
      'second',
      'child of second',
      'grandchild of second',
      'other child of second',
      'third',
    ]);
  });

  it('are joined at once by one that a listener adds', () => {
    future.addListener(() => future.addListener(note('added')));
    future.addListener(note('second'));
    future.set(1);
    expect(log).toEqual(['added', 'second']);
  });

  for (const removed of [[0], [1], [2], [0, 0], [2, 0], [1, 2, 0]]) {
    it(`keep their order when number ${removed.join(' and ')} is removed`, () => {
      const handles = [0, 1, 2].map((index) => future.addListener(note(index)));
      for (const index of removed) handles[index].unsubscribe();
      future.addListener(note(3));
      future.set(1);
      expect(log).toEqual([0, 1, 2, 3].filter((index) => !removed.includes(index)));
    });
  }

  it('can remove themselves, and those behind them, while they run', () => {
    const first = future.addListener(() => [first, second].forEach((handle) => handle.unsubscribe()));
    const second = future.addCallback({ onSuccess: note('second') });
    future.addListener(note('third'));
    future.set(1);
    expect(log).toEqual(['third']);
  });

  it('may be the same function twice, and are removed one at a time', () => {
    const listener = note('called');
    [1, 2, 3].map(() => future.addListener(listener))[0].unsubscribe();
    future.set(1);
    expect(log).toEqual(['called', 'called']);
  });

  it('are removed in constant time, in any order', () => {
    const count = 500_000;
    let calls = 0;
    const handles = Array.from({ length: count }, () => future.addListener(() => calls++));
    // The stride shares no factor with the count, so it visits each but the first once.
    for (let step = 1; step < count; step++) handles[(step * 7919) % count].unsubscribe();
    future.set(1);
    expect(calls).toBe(1);
  }, 120_000);

  it('call the methods of a callback object on that object', () => {
    const callback = jasmine.createSpyObj(['onSuccess', 'onFailure']);
    immediateFuture(1).addCallback(callback);
    immediateFailedFuture(boom).addCallback(callback);
    expect(callback.onSuccess.calls.mostRecent().object).toBe(callback);
    expect(callback.onFailure.calls.mostRecent().object).toBe(callback);
  });

  const cancellation = jasmine.any(CancellationError);
  const itself = jasmine.any(SettableFuture);

  for (const [name, add, heard] of [
    ['addListener', (fn, where) => future.addListener(fn, where), [[itself], [itself], [itself]]],
    [
      'addCallback({ onSuccess })',
      (onSuccess, where) => future.addCallback({ onSuccess }, where),
      [[1], [], []],
    ],
    [
      'addCallback({ onFailure })',
      (onFailure, where) => future.addCallback({ onFailure }, where),
      [[], [boom], [cancellation]],
    ],
    ['onSuccess', (fn, where) => future.onSuccess(fn, where), [[1], [], []]],
    ['onFailure', (fn, where) => future.onFailure(fn, where), [[], [boom], []]],
    [
      'onComplete',
      (fn, where) => future.onComplete(fn, where),
      [[succeeded(1)], [failed(boom)], [{ state: 'cancelled', error: cancellation }]],
    ],
  ]) {
    const endings = [
      ['a success', () => future.set(1)],
      ['a failure', () => future.onFailure(() => {}).setException(boom)],
      ['a cancellation', () => future.cancel()],
    ];

    for (const [index, [ending, end]] of endings.entries()) {
      it(`from ${name} ${heard[index].length > 0 ? 'hear' : 'ignore'} ${ending}, directly or on a where`, () => {
        const [executor, { clock, scheduler }] = [manualExecutor(), virtualTime()];
        for (const where of [undefined, executor, scheduler]) add((...given) => log.push(...given), where);
        for (const step of [end, () => executor.runAll(), () => clock.advance(0)]) {
          step();
          expect(log.splice(0)).toEqual(heard[index]);
        }
      });
    }

    it(`from ${name} harm no neighbour by throwing, directly or on a where`, async () => {
      const executor = manualExecutor();
      add(throwing('direct'));
      add(throwing('moved'), executor);
      future.addListener(note('neighbour'));
      endings[heard.findIndex((given) => given.length > 0)][1]();
      executor.runAll();
      expect(log).toEqual(['neighbour']);
      expect(await takeReports()).toEqual(only({ thrown: ['direct', 'moved'] }));
    });
  }

  for (const when of ['before', 'after']) {
    it(`do not run on their where if they are removed ${when} the future is done`, () => {
      const { clock, scheduler } = virtualTime();
      const handle = future.addListener(note('removed'), scheduler);
      if (when === 'after') future.set(1);
      handle.unsubscribe();
      future.set(1);
      expect(scheduler.pending).toBe(0);
      clock.advance(1);
      expect(log).toEqual([]);
    });
  }

  it('handle a failure in time, even if their where is slow', async () => {
    const executor = manualExecutor();
    immediateFailedFuture(boom).onFailure(note('heard'), executor);
    expect(await takeReports()).toEqual(only({}));
    executor.runAll();
    expect(log).toEqual(['heard']);
  });

  it('have it reported if their executor refuses them', async () => {
    const refusal = new RejectedExecutionError('closed');
    future.addListener(note('refused'), { submit: () => immediateFailedFuture(refusal) });
    future.addListener(note('thrown out'), { submit: throwing(boom) });
    future.addListener(note('neighbour'));
    future.set(1);
    expect(log).toEqual(['neighbour']);
    expect(await takeReports()).toEqual(only({ unobserved: [refusal, boom] }));
  });

  it('report the failure that they took, if their executor never runs them', async () => {
    const executor = manualExecutor();
    const failing = new SettableFuture();
    const listener = failing.addCallback({ onFailure: fail }, executor);
    failing.setException(boom);
    listener.unsubscribe();
    executor.runAll();
    expect(await takeReports()).toEqual(only({ suppressed: [boom] }));
  });
});
