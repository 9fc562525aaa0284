import { EMPTY, throwError } from 'rxjs';
import { ReschedulingOperation } from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { stubbornWork, useStage } from './stage.js';

describe('a ReschedulingOperation', () => {
  let clock, scheduler, starts, contexts, noted, lasting;
  useStage((stage) => ({ clock, scheduler, starts, contexts, noted, lasting } = stage));

  const create = (task = () => lasting(5), options?) =>
    new ReschedulingOperation(noted(task), 10, { scheduler, ...options });

  const signal = (operation) => operation.signalToRun();
  const hurry = (operation) => operation.signalToRunImmediately();
  const inline = (operation) => operation.signalToRunImmediately(true);
  const cancel = (operation) => operation.cancel();
  const shorten = (operation) => operation.setScheduleDelay({ milliseconds: 2 });

  // The delay is 10 and a run lasts 5. Each key is the time of a call.
  for (const [behaviour, calls, expected] of [
    ['does not run until it is signalled', {}, []],
    ['runs once, a delay after a signal', { 3: signal }, [13]],
    ['keeps its time when it is signalled while scheduled', { 0: signal, 4: signal, 9: signal }, [10]],
    ['runs once more when it is signalled while running', { 0: signal, 11: signal, 13: signal }, [10, 25]],
    ['can be signalled again after a run', { 0: signal, 20: signal }, [10, 30]],
    ['keeps a scheduled time when the delay changes', { 0: signal, 1: shorten, 20: signal }, [10, 22]],
    ['takes the delay that is set by the end of the run', { 0: signal, 11: signal, 13: shorten }, [10, 17]],
    ['runs with no delay when it is hurried', { 3: hurry }, [3]],
    ['brings a scheduled run forward when it is hurried', { 0: signal, 4: hurry }, [4]],
    ['brings a scheduled run forward when it is run inline', { 0: signal, 4: inline }, [4]],
    ['follows a run at once when it is hurried during it', { 0: signal, 11: signal, 12: hurry }, [10, 15]],
    ['stays hurried when it is then signalled', { 0: signal, 11: hurry, 12: signal, 13: hurry }, [10, 15]],
    ['does not run inline beside a run in flight', { 0: signal, 11: inline }, [10, 15]],
    ['drops a scheduled run when it is cancelled', { 0: signal, 4: cancel }, []],
    ['drops the run that was to follow when it is cancelled', { 0: signal, 11: signal, 12: cancel }, [10]],
    [
      'can be signalled again after a cancellation',
      { 0: cancel, 1: signal, 12: cancel, 13: signal },
      [11, 23],
    ],
  ]) {
    it(behaviour, () => {
      const operation = create();
      for (const [time, call] of Object.entries(calls)) scheduler.schedule(() => call(operation), +time);
      clock.advance(100);
      expect([starts, operation.isActive()]).toEqual([expected, false]);
    });
  }

  it('starts inside the call only when it is run inline', () => {
    const operation = create(() => {});
    hurry(operation);
    expect(starts).toEqual([]);
    inline(operation);
    expect([starts, operation.isActive()]).toEqual([[0], false]);
  });

  it('is active from a signal to the end of the run', () => {
    const operation = create();
    expect(operation.isActive()).toBeFalse();
    signal(operation);
    expect([0, 10, 4, 1].map((step) => (clock.advance(step), operation.isActive()))).toEqual([
      true,
      true,
      true,
      false,
    ]);
  });

  it('may be signalled by its own task, which never nests', () => {
    const log = [];
    const operation = create(() => {
      log.push('in');
      if (starts.length < 3) [signal, inline][starts.length - 1](operation);
      log.push('out');
    });
    signal(operation);
    clock.advance(100);
    expect([starts, log.join(' ')]).toEqual([[10, 20, 20], 'in out in out in out']);
  });

  it('aborts a run when it is cancelled, and starts no other until that has really ended', async () => {
    const work = stubbornWork();
    const operation = create(() => work.promise);
    inline(operation);
    cancel(operation);
    expect(contexts[0].signal.aborted).toBeTrue();
    inline(operation);
    await clock.advanceAsync(50);
    work.resolve();
    await clock.advanceAsync(50);
    expect([starts, contexts[1].signal.aborted]).toEqual([[0, 50], false]);
  });

  it('reports a failure, and still runs for a signal that came during that run', async () => {
    const operation = create(() =>
      starts.length === 1 ? (signal(operation), throwError(() => 'broken')) : EMPTY,
    );
    inline(operation);
    clock.advance(100);
    expect(starts).toEqual([0, 10]);
    expect(await takeReports()).toEqual({ unobserved: ['broken'], suppressed: [], thrown: [] });
  });

  it('tells onError of a failure in place of a report, and may be signalled from there', () => {
    const heard = [];
    const onError = (error) => heard.push(error) < 2 && signal(operation);
    const operation = create(() => throwError(() => starts.length), { onError });
    signal(operation);
    clock.advance(100);
    expect([starts, heard]).toEqual([
      [10, 20],
      [1, 2],
    ]);
  });

  it('does not tell onError of a cancellation', () => {
    const onError = jasmine.createSpy();
    const operation = create(undefined, { onError });
    inline(operation);
    cancel(operation);
    expect(onError).not.toHaveBeenCalled();
  });
});
