import { NEVER, of, Subject } from 'rxjs';
import { immediateFailedFuture, immediateFuture, SettableFuture, submit } from '../../src/index.js';
import { hostTurn, takeReports } from '../support/reports.js';
import { marbles } from '../support/virtual-time.js';
import { COMBINATORS, endless, FUTURE_COMBINATORS, statesOf } from './combinators.js';

const succeeded = (value) => ({ state: 'succeeded', value });
const cancelledFor = (cause) => jasmine.objectContaining({ name: 'CancellationError', cause });

/** What each gives for inputs that succeed with `values`, one after another. */
const RESULTS = {
  allAsList: (values) => values,
  successfulAsList: (values) => values,
  whenAllSucceed: (values) => values,
  whenAllComplete: (values) => values.map(succeeded),
  firstSettled: (values) => values[0],
  firstSuccessful: (values) => values[0],
  inCompletionOrder: (values) => values.map((value, index) => ({ ...succeeded(value), index })),
};

for (const [name, combine] of Object.entries(COMBINATORS)) {
  describe(name, () => {
    const resultOf = RESULTS[name];

    for (const [kind, input] of Object.entries({
      future: () => immediateFuture('x'),
      promise: () => Promise.resolve('x'),
      thenable: () => ({ then: (resolve) => resolve('x') }),
      'Observable, whose last value counts': () => of('w', 'x'),
      task: () => () => 'x',
      'async task that returns an Observable': () => async () => of('x'),
    })) {
      it(`takes any ${kind}`, async () => expect(await combine([input()])).toEqual(resultOf(['x'])));
    }

    for (const [kind, collect] of Object.entries({
      'an array': (inputs) => inputs,
      'a Set': (inputs) => new Set(inputs),
      "a Map's values": (inputs) => new Map(inputs.entries()).values(),
      *'a generator'(inputs) {
        yield* inputs;
      },
    })) {
      it(`is done on return when the inputs in ${kind} are`, () => {
        const inputs = collect([immediateFuture(1), of(2), () => 3]);
        expect(combine(inputs).resultNow()).toEqual(resultOf([1, 2, 3]));
      });
    }

    it('takes an async iterable', async () => {
      async function* tasks() {
        yield* [() => 1, () => 2];
      }
      expect(await combine(tasks())).toEqual(resultOf([1, 2]));
    });

    it('takes the same future twice, and no notice of later changes to the array', () => {
      const future = new SettableFuture();
      const inputs = [future, future];
      const result = combine(inputs);
      inputs.fill(NEVER).push(NEVER);
      future.set(1);
      expect(result.resultNow()).toEqual(resultOf([1, 1]));
    });

    it('waits for its inputs, so that a subscriber who leaves one does not cancel it', () => {
      const input = endless();
      const result = combine([input]);
      input.subscribe().unsubscribe();
      expect(statesOf([input, result])).toEqual(['pending', 'pending']);
    });

    it('lets go of its inputs when its last subscriber leaves', () => {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const [own, alone, shared, owned] = [1, 2, 3, 4].map(() => cold('----a|'));
        const futures = [submit(() => alone), submit(() => shared), submit(() => owned).keepAlive()];
        futures[1].subscribe();
        expectObservable(combine([own, ...futures]).pipe(), '^-!').toBe('');
        for (const { subscriptions } of [own, alone]) expectSubscriptions(subscriptions).toBe('^-!');
        for (const { subscriptions } of [shared, owned]) expectSubscriptions(subscriptions).toBe('^----!');
      });
    });

    it('is cancelled with all its inputs when its signal is aborted', () => {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const [own, owned] = [cold('----a|'), cold('----a|')];
        const controller = new AbortController();
        const result = combine([own, submit(() => owned).keepAlive()], { signal: controller.signal });
        cold('--x').subscribe(() => controller.abort('why'));
        expectObservable(result.pipe()).toBe('--#', undefined, cancelledFor('why'));
        for (const { subscriptions } of [own, owned]) expectSubscriptions(subscriptions).toBe('^-!');
      });
    });

    it('starts nothing if its signal is aborted already, and cancels the futures', () => {
      const [future, task] = [new SettableFuture(), jasmine.createSpy()];
      const result = combine([task, future], { signal: AbortSignal.abort() });
      expect(statesOf([result, future])).toEqual(['cancelled', 'cancelled']);
      expect(task).not.toHaveBeenCalled();
    });

    it('starts no more tasks once one has aborted its signal', () => {
      const [controller, later] = [new AbortController(), jasmine.createSpy()];
      expect(combine([() => controller.abort(), later], { signal: controller.signal }).state).toBe(
        'cancelled',
      );
      expect(later).not.toHaveBeenCalled();
    });

    it('refuses bad arguments at the call, with nothing started or cancelled', () => {
      const [task, source, future] = [jasmine.createSpy(), new Subject(), endless()];
      const signal = AbortSignal.abort();
      for (const [parameters, message] of [
        [[undefined], 'inputs to be an iterable, got undefined'],
        [['text'], 'inputs to be an iterable, got "text"'],
        [[{ task }], 'inputs to be an iterable, got an object'],
        [[future, future], 'inputs to be an iterable, got an object'],
        [
          [[task, source, future, 7], { signal }],
          'inputs[3] to be a future, a promise, an Observable or a task, got 7',
        ],
        [[[undefined, task]], 'inputs[0] to be a future, a promise, an Observable or a task, got undefined'],
        [[[task, source], 2], 'options to be an object, got 2'],
        [[[task, source], { signal: 'stop' }], 'signal to be an AbortSignal, got "stop"'],
      ]) {
        expect(() => combine(...parameters)).toThrowError(TypeError, `Expected ${message}`);
      }
      expect([task.calls.count(), source.observed, future.state]).toEqual([0, false, 'pending']);
    });

    it('takes 100,000 pending inputs, which end in any order', () => {
      const inputs = Array.from({ length: 100_000 }, () => new SettableFuture());
      const result = combine(inputs);
      for (let count = 0; count < inputs.length; count++) inputs[(count * 7919) % inputs.length].set(0);
      expect(result.resultNow().length).toBe(name.startsWith('first') ? undefined : inputs.length);
    }, 120_000);
  });
}

for (const [name, combine] of Object.entries(FUTURE_COMBINATORS)) {
  describe(`the result of ${name}`, () => {
    for (const [interrupts, subscribed] of [
      [true, '^-!'],
      [false, '^----!'],
    ]) {
      it(`passes cancel(${interrupts}) and its reason to every input, whoever owns or waits for it`, () => {
        marbles(({ cold, expectObservable, expectSubscriptions }) => {
          const [own, passed] = [cold('----a|'), cold('----a|')];
          const future = submit(() => passed).keepAlive();
          const result = combine([own, future]);
          cold('--x').subscribe(() => result.cancel(interrupts, 'why'));
          for (const each of [result, future])
            expectObservable(each.pipe()).toBe('--#', undefined, cancelledFor('why'));
          for (const { subscriptions } of [own, passed]) expectSubscriptions(subscriptions).toBe(subscribed);
        });
      });
    }

    it("aborts its tasks' signals when it is cancelled, and reports only the failures that are not aborts", async () => {
      const failOnAbort = (errorOf) => (context) =>
        new Promise((_, reject) =>
          context.signal.addEventListener('abort', () => reject(errorOf(context.signal))),
        );
      combine([
        failOnAbort(({ reason }) => reason),
        failOnAbort(() => 'broken'),
        failOnAbort(() => 'broken'),
      ]).cancel();
      await hostTurn();
      expect(await takeReports()).toEqual({ unobserved: [], suppressed: ['broken'], thrown: [] });
    });

    it('does not lose the failure of an input that was passed in with an aborted signal', async () => {
      combine([immediateFailedFuture('broken')], { signal: AbortSignal.abort() });
      const { unobserved, suppressed } = await takeReports();
      expect([...unobserved, ...suppressed]).toEqual(['broken']);
    });

    it('can be nested 20,000 deep, and then succeed or be cancelled', () => {
      for (const ending of ['succeeded', 'cancelled']) {
        const innermost = new SettableFuture();
        let outermost = innermost;
        for (let depth = 0; depth < 20_000; depth++) outermost = combine([outermost]);
        if (ending === 'succeeded') innermost.set(1);
        else outermost.cancel();
        expect(statesOf([innermost, outermost])).toEqual([ending, ending]);
      }
    }, 120_000);
  });
}
