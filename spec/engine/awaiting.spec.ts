import { NEVER } from 'rxjs';
import { ListenableFuture, submit } from '../../src/index.js';
import { manualWork } from '../future/fixtures.js';
import { KINDS } from '../future/kinds.js';
import { virtualTime } from '../support/virtual-time.js';
import { DERIVATIONS } from './derivations.js';
import { pass, promiseTurns } from './turns.js';

const WAITS = {
  await: async (future) => await future,
  'Promise.resolve': (future) => Promise.resolve(future),
  'Promise.all': (future) => Promise.all([future]),
  'Promise.race': (future) => Promise.race([future]),
  'an async function that returns it': async (future) => future,
  'an async task': (future) => submit(async () => await future).then(),
};

describe('A wait counts from the moment it is executed,', () => {
  for (const [name, wait] of Object.entries(WAITS)) {
    it(`so ${name} keeps every kind of future going when its last subscriber leaves`, async () => {
      for (const [kind, create] of [
        ...KINDS,
        ...DERIVATIONS.map(([how, derive]) => [how, (task, time) => derive(submit(task), time)]),
      ]) {
        const { clock, scheduler } = virtualTime();
        const work = manualWork();
        const future = create(work.task, scheduler);
        const subscription = future.subscribe();
        const waiting = wait(future);
        subscription.unsubscribe();
        await pass(clock, 10);
        work.succeed('value');
        await pass(clock, 1);
        await expectAsync(waiting).withContext(kind).toBeResolved();
      }
    });
  }

  it('and a look at then that no call follows only puts the loss of interest off', async () => {
    const future = submit(() => NEVER);
    const subscription = future.subscribe();
    expect(typeof future.then).toBe('function');
    subscription.unsubscribe();
    await promiseTurns();
    expect(future.state).toBe('cancelled');
  });

  it('and such a look cancels nothing by itself', async () => {
    const future = submit(() => NEVER);
    const [subscription, controller] = [future.subscribe(), new AbortController()];
    const giveUp = expectAsync(future.get({ signal: controller.signal })).toBeRejected();
    const look = async () => (expect(typeof future.then).toBe('function'), promiseTurns());
    await look();
    subscription.unsubscribe();
    controller.abort();
    await giveUp;
    await look();
    expect(future.state).toBe('pending');
  });
});

describe("A future's then", () => {
  class Plain extends ListenableFuture {
    finish = (value) => this.set(value);
  }

  class Overriding extends Plain {
    calls = 0;

    then(...callbacks) {
      this.calls++;
      return super.then(...callbacks);
    }
  }

  function assigned() {
    const future = new Plain();
    const { then } = Plain.prototype;
    future.calls = 0;
    future.then = (...callbacks) => (future.calls++, then.apply(future, callbacks));
    return future;
  }

  function spiedOn(targetOf) {
    const future = new Plain();
    const spy = spyOn(targetOf(future), 'then').and.callThrough();
    return Object.defineProperty(future, 'calls', { get: () => spy.calls.count() });
  }

  for (const [how, create] of Object.entries({
    'overridden by a subclass': () => new Overriding(),
    'inherited from a subclass that overrides it': () => new (class extends Overriding {})(),
    'assigned to': assigned,
    'spied on': () => spiedOn((future) => future),
    'spied on for all futures': () => spiedOn(() => ListenableFuture.prototype),
  })) {
    it(`can be ${how}, and an await still counts at once`, async () => {
      const future = create();
      const subscription = future.subscribe();
      const waiting = WAITS.await(future);
      subscription.unsubscribe();
      await promiseTurns();
      future.finish('value');
      expect([await waiting, future.calls]).toEqual(['value', 1]);
    });
  }

  it('is one function for all futures, and no own key of any', () => {
    const future = assigned();
    delete future.then;
    expect(future.then).toBe(submit(() => 1).then);
    expect(Object.keys(new Plain())).not.toContain('then');
  });
});
