import { AsyncLocalStorage } from 'node:async_hooks';
import { stat } from 'node:fs/promises';
import { firstValueFrom, timer } from 'rxjs';
import { chronometerScheduler } from '../../src/index.js';
import { hostTurn } from '../support/reports.js';
import { virtualTime } from '../support/virtual-time.js';

describe('in Node, an action', () => {
  const storage = new AsyncLocalStorage();
  let seen;
  const look = () => void seen.push(storage.getStore());

  beforeEach(() => (seen = []));
  afterEach(() => storage.disable());

  for (const delay of [0, 2]) {
    it(`at ${delay} ms has the AsyncLocalStorage store of its caller, not of whoever armed the timer`, async () => {
      storage.run('armed the timer', () => chronometerScheduler.schedule(look, delay));
      storage.run('came second', () => chronometerScheduler.schedule(look, delay));
      chronometerScheduler.schedule(look, delay);
      await firstValueFrom(timer(delay, chronometerScheduler));
      expect(seen).toEqual(['armed the timer', 'came second', undefined]);
    });
  }

  it('keeps its store when it reschedules itself, whoever moves the clock', () => {
    const { clock, scheduler } = virtualTime();
    storage.run('subscriber', () =>
      scheduler.schedule(function () {
        if (seen.push(storage.getStore()) < 3) this.schedule(undefined, 10);
      }, 10),
    );
    storage.run('test', () => (clock.advance(30), look()));
    expect(seen).toEqual(['subscriber', 'subscriber', 'subscriber', 'test']);
  });

  it('takes the store of whoever reschedules it', () => {
    const { clock, scheduler } = virtualTime();
    const action = storage.run('first', () => scheduler.schedule(look, 10));
    storage.run('second', () => action.schedule(undefined, 10));
    clock.advance(10);
    expect(seen).toEqual(['second']);
  });

  it('that reschedules itself for ever does not starve I/O', async () => {
    const endless = chronometerScheduler.schedule(function () {
      this.schedule();
    });
    await firstValueFrom(timer(0, chronometerScheduler));
    expect((await stat('.')).isDirectory()).toBeTrue();
    endless.unsubscribe();
  }, 60_000);

  it('frees its work, state and store when it is cancelled, though it and later work are still held', async () => {
    const { scheduler } = virtualTime();
    const later = scheduler.schedule(look, 2000);
    const held = [() => {}, {}, {}].map((each) => new WeakRef(each));
    const action = storage.run(held[2].deref(), () =>
      scheduler.schedule(held[0].deref(), 1000, held[1].deref()),
    );
    action.unsubscribe();
    await hostTurn();
    gc();
    expect(held.map((each) => each.deref())).toEqual([undefined, undefined, undefined]);
    expect([action.closed, later.closed]).toEqual([true, false]);
  }, 60_000);

  it('is not kept by its scheduler once it has run or been cancelled', async () => {
    const { clock, scheduler } = virtualTime();
    const actions = [10, 1000].map((delay) => new WeakRef(scheduler.schedule(look, delay)));
    scheduler.schedule(look, 2000);
    clock.advance(10);
    actions[1].deref().unsubscribe();
    await hostTurn();
    gc();
    expect(actions.map((each) => each.deref())).toEqual([undefined, undefined]);
    expect(scheduler.pending).toBe(1);
  }, 60_000);
});
