import { EMPTY, finalize, NEVER, of, range, Subject, take, takeUntil, tap } from 'rxjs';
import { CancellationError, immediateFuture, SettableFuture, submit } from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { everyOperator } from './every-operator.js';
import { manualWork, promisesSettled, record, statesOf } from './manual-work.js';

for (const [kind, create] of Object.entries(everyOperator)) {
  describe(kind, () => {
    let work;
    const asTask = (task, context) => task(context);
    const run = (tasks, limit = 1) => record(of(...tasks).pipe(create(asTask, limit)));
    beforeEach(() => (work = manualWork()));

    it('takes from project whatever a task may return, and all values of an Observable', async () => {
      const { events } = run([
        () => [1],
        () => undefined,
        () => immediateFuture(2),
        async () => 3,
        () => EMPTY,
        () => of(4, 5),
        async () => of(6, 7),
        (context) => context.index,
      ]);
      await promisesSettled();
      expect(events).toEqual([[1], undefined, 2, 3, 4, 5, 6, 7, 7, 'complete']);
    });

    for (const error of [undefined, new CancellationError()]) {
      it(`errors with the ${error?.name} that project throws for a value that waited`, () => {
        const fail = () => {
          throw error;
        };
        const { events } = run([work.task('a'), fail, work.task('c')]);
        work.finish('a');
        expect([events, work.started]).toEqual([['a', { error }], ['a']]);
      });
    }

    it('aborts the work that has started at the first failure, and suppresses a later one', async () => {
      const { events } = run([...'abc'].map(work.stubborn), 2);
      await work.fail('b', 'first');
      expect([events, work.signalOf('a').aborted]).toEqual([[{ error: 'first' }], true]);
      await work.fail('a', 'second');
      expect([work.started, (await takeReports()).suppressed]).toEqual([['a', 'b'], ['second']]);
    });

    it('suppresses a failure that stopping another inner causes', async () => {
      const connection = NEVER.pipe(finalize(() => work.fail('b', 'connection closed')));
      run([() => connection, work.task('b')], 2).subscription.unsubscribe();
      expect((await takeReports()).suppressed).toEqual(['connection closed']);
    });

    it('lets go of returned futures when it is unsubscribed', () => {
      const futures = [submit(() => NEVER), submit(() => NEVER).keepAlive(), new SettableFuture()];
      run(
        futures.map((future) => () => future),
        3,
      ).subscription.unsubscribe();
      expect(statesOf(futures)).toEqual(['cancelled', 'pending', 'pending']);
    });

    it('keeps the slot of a promise that runs on behind a result', async () => {
      const lingering = () => {
        const future = submit(work.stubborn('a'));
        future.cancel();
        return future.recover(CancellationError, () => 'stale');
      };
      const { events } = run([lingering, () => 'next']);
      expect(events).toEqual(['stale']);
      await work.finish('a');
      expect(events).toEqual(['stale', 'next', 'complete']);
    });

    it('tears an inner down before it starts the next', () => {
      const log = [];
      const logged = (inner) => () => (log.push('start'), inner.pipe(finalize(() => log.push('end'))));
      run([work.observable('a'), of(1), of(2)].map(logged));
      work.finish('a');
      expect(log.join(' ')).toBe('start end start end start end');
    });

    describe('when its subscriber has had enough', () => {
      let produced;
      const counted = () => range(100).pipe(tap(() => produced++));
      beforeEach(() => (produced = 0));

      it('stops a synchronous source', () => {
        record(counted().pipe(create(String, 2), take(3)));
        expect(produced).toBe(3);
      });

      it('stops a synchronous inner', () => {
        record(of(1, 2).pipe(create(counted, 2), take(3)));
        expect(produced).toBe(3);
      });

      it('stops a synchronous inner that had waited', () => {
        record(of(work.task('a'), counted, counted).pipe(create(asTask, 1), take(4)));
        work.finish('a');
        expect(produced).toBe(3);
      });

      it('starts no more of a synchronous backlog', () => {
        const backlog = Array(10).fill(() => produced++);
        record(of(work.task('a'), ...backlog).pipe(create(asTask, 1), take(4)));
        work.finish('a');
        expect(produced).toBe(3);
      });
    });

    for (const waits of [false, true]) {
      it(`aborts a project that unsubscribes ${waits ? 'after waiting' : 'at once'}, and ignores its Observable`, () => {
        const stop = new Subject();
        let signal;
        const quit = (context) => (stop.next(0), (signal = context.signal), work.observable('b'));
        record(
          of(waits ? work.task('a') : () => 1, quit, work.task('c')).pipe(create(asTask, 1), takeUntil(stop)),
        );
        if (waits) work.finish('a');
        expect([signal.aborted, work.started]).toEqual([true, waits ? ['a'] : []]);
      });
    }

    it('starts no value that a teardown feeds in while it is being unsubscribed', () => {
      const source = new Subject();
      const { subscription } = record(source.pipe(create(asTask, 2)));
      source.next(() => NEVER.pipe(finalize(() => source.next(work.task('late')))));
      subscription.unsubscribe();
      expect(work.started).toEqual([]);
    });

    for (const [form, project] of Object.entries({
      values: (value) => value,
      Observables: (value) => of(value),
    })) {
      it(`takes 20,000 ${form} that its own subscriber feeds back, one from another`, () => {
        const source = new Subject();
        const feedBack = tap((value) => (value < 20_000 ? source.next(value + 1) : source.complete()));
        const { events } = record(source.pipe(create(project, 2), feedBack));
        source.next(1);
        expect([events.length, events.at(-1)]).toEqual([20_001, 'complete']);
      }, 60_000);
    }

    it('keeps the order of an inner that its own subscriber drives', () => {
      const inner = new Subject();
      const seen = [];
      of(
        work.task('a'),
        () => inner,
        () => 'last',
      )
        .pipe(create(asTask, 1))
        .subscribe((value) => {
          seen.push(value);
          if (value === 1) [2, 3].forEach((next) => inner.next(next));
          if (value === 3) inner.complete();
        });
      work.finish('a');
      inner.next(1);
      expect(seen).toEqual(['a', 1, 2, 3, 'last']);
    });
  });
}
