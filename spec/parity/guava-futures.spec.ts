import {
  allAsList,
  directExecutor,
  FutureTask,
  FutureTimeoutError,
  immediateCancelledFuture,
  immediateFailedFuture,
  immediateFuture,
  inCompletionOrder,
  ListenableFuture,
  SettableFuture,
  submit,
  successfulAsList,
  whenAllComplete,
  whenAllSucceed,
} from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { virtualTime } from '../support/virtual-time.js';
import { boom, openTask } from './fixtures.js';

describe("Coming from Guava's futures", () => {
  it('a listener on directExecutor runs inside the call that completes a ListenableFutureTask', () => {
    const [task, heard] = [new FutureTask(() => 7), []];
    task.addListener((done) => heard.push(done.resultNow()), directExecutor);
    task.run();
    expect(heard).toEqual([7]);
  });

  it('AbstractFuture is ListenableFuture, with the same hooks', () => {
    const log = [];
    class Reply extends ListenableFuture<string> {
      receive = (text: string) => this.set(text);
      protected override interruptTask = () => void log.push('interruptTask');
      protected override afterDone = () => void log.push(`afterDone ${this.state}`);
      protected override pendingToString = () => 'reply 7';
    }
    expect(String(new Reply())).toBe('ListenableFuture[pending: reply 7]');
    new Reply().receive('hello');
    new Reply().cancel();
    expect(log).toEqual(['afterDone succeeded', 'interruptTask', 'afterDone cancelled']);
  });

  it('SettableFuture has set, setException and setFuture, which addCallback hears', () => {
    const [futures, heard] = [[0, 1, 2].map(() => new SettableFuture()), []];
    const callback = { onSuccess: (value) => heard.push(value), onFailure: ({ name }) => heard.push(name) };
    for (const future of futures) future.addCallback(callback);
    futures[0].set('value');
    futures[1].setException(new RangeError());
    futures[2].setFuture(immediateCancelledFuture());
    expect(heard).toEqual(['value', 'RangeError', 'CancellationError']);
  });

  it('transform is map, and catching is recover with a class', () => {
    const parsed = immediateFuture('{').map(JSON.parse);
    const recovered = parsed.recover(RangeError, () => 'range').recover(SyntaxError, () => 'syntax');
    expect(recovered.resultNow()).toBe('syntax');
  });

  it('withTimeout cancels its input, unless that is nonCancellationPropagating', () => {
    const { clock, scheduler } = virtualTime();
    const [bare, shielded] = [new SettableFuture(), new SettableFuture()];
    const timed = [bare, shielded.nonCancellationPropagating()].map((f) => f.withTimeout(5, { scheduler }));
    clock.advance(5);
    for (const future of timed) expect(future.exceptionNow()).toBeInstanceOf(FutureTimeoutError);
    expect([bare.state, shielded.state]).toEqual(['cancelled', 'pending']);
  });
});

describe("Coming from Guava's AggregateFuture", () => {
  it('allAsList keeps the order of the inputs, and successfulAsList leaves gaps', () => {
    const first = new SettableFuture();
    const all = allAsList([first, immediateFuture(2)]);
    const some = successfulAsList([first, immediateFailedFuture(boom), immediateCancelledFuture()]);
    first.set(1);
    expect(all.resultNow()).toEqual([1, 2]);
    expect(some.resultNow()).toEqual([1, undefined, undefined]);
  });

  it('whenAllSucceed hands its combiner the values, and whenAllComplete the outcomes', () => {
    const sum = whenAllSucceed([immediateFuture(1), immediateFuture(2)]).call(([a, b]) => a + b);
    const states = whenAllComplete([sum, immediateFailedFuture(boom)]).callAsync((outcomes) =>
      immediateFuture(outcomes.map(({ state }) => state)),
    );
    expect([sum.resultNow(), states.resultNow()]).toEqual([3, ['succeeded', 'failed']]);
  });

  it('inCompletionOrder emits outcomes as they come', () => {
    const [inputs, heard] = [[new SettableFuture(), new SettableFuture()], []];
    inCompletionOrder(inputs).subscribe((outcome) => heard.push(outcome));
    inputs[1].setException(boom);
    inputs[0].set('a');
    expect(heard).toEqual([
      { index: 1, state: 'failed', error: boom },
      { index: 0, state: 'succeeded', value: 'a' },
    ]);
  });

  it('later failures are logged once each', async () => {
    const later = new Error('later');
    const errors = [boom, later, later, boom];
    const inputs = errors.map(() => new SettableFuture());
    const all = allAsList(inputs);
    inputs.forEach((input, index) => input.setException(errors[index]));
    expect(all.exceptionNow()).toBe(boom);
    expect((await takeReports()).suppressed).toEqual([later]);
  });

  // That a finished result frees its inputs' memory is in spec/combine/memory.node.spec.ts.
  it('toString names the pending inputs, which are cancelled with the result', () => {
    const input = submit(openTask().task);
    const all = allAsList([input, immediateFuture(2)]);
    expect(String(all)).toMatch(/^ListenableFuture\[pending: allAsList.* <- task task\]$/);
    all.cancel();
    expect([String(all), input.state]).toEqual(['ListenableFuture[cancelled]', 'cancelled']);
  });
});
