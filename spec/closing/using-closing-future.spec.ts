import { map, Subject, switchMap, take, takeUntil, timer } from 'rxjs';
import { CancellationError, ClosingFuture, usingClosingFuture } from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { marbles } from '../support/virtual-time.js';
import { ledger, throwing } from './ledger.js';

const [boom, other] = [new Error('boom'), new Error('other')];

/** A pipeline whose one resource is a subscription to `open$`, so that a marble shows how long it is open. */
const holding = (open$) => ClosingFuture.submit((closer) => closer.eventuallyClose(open$.subscribe()));

describe('usingClosingFuture', () => {
  it('emits the value, and keeps a pipeline open for each subscriber until it unsubscribes', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const open$ = cold('-');
      const value$ = usingClosingFuture(() => holding(open$).transform(() => cold('-(v|)')));
      expectObservable(value$, '-^---!').toBe('--v');
      expectObservable(value$, '---^----!').toBe('----v');
      expectSubscriptions(open$.subscriptions).toBe(['-^---!', '---^----!']);
    });
  });

  it('cancels the pipeline when it is unsubscribed from before the value', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const [open$, work$] = [cold('-'), cold('-----(v|)')];
      const value$ = usingClosingFuture(() => holding(open$).transform(() => work$));
      expectObservable(value$, '^-!').toBe('');
      expectSubscriptions(work$.subscriptions).toBe('^-!');
      expectSubscriptions(open$.subscriptions).toBe('^-!');
    });
  });

  it('errors only once all is closed', () => {
    marbles(({ cold, expectObservable }) => {
      const slow = () => ledger().opened('a', () => timer(3));
      expectObservable(usingClosingFuture(() => slow().transform(() => cold('--#')))).toBe('-----#');
    });
  });

  it('starts to close one pipeline before switchMap opens the next', () => {
    const { log, opened } = ledger();
    const names = new Subject();
    const subscription = names
      .pipe(switchMap((name) => usingClosingFuture(() => opened(name))))
      .subscribe(({ name }) => log.push(`use ${name}`));
    names.next('a');
    names.next('b');
    subscription.unsubscribe();
    expect(log).toEqual(['use a', 'close a', 'use b', 'close b']);
  });

  it('closes after a subscriber that leaves on a synchronous value has used it', () => {
    const { log, opened } = ledger();
    usingClosingFuture(() => opened('a'))
      .pipe(
        map(({ name }) => log.push(`use ${name}`)),
        take(1),
      )
      .subscribe();
    expect(log).toEqual(['use a', 'close a']);
  });

  it('closes when its subscriber leaves while the pipeline is being built', () => {
    const { log, opened } = ledger();
    const stop = new Subject();
    usingClosingFuture(() => (stop.next(0), opened('a')))
      .pipe(takeUntil(stop))
      .subscribe(() => log.push('value'));
    expect(log).toEqual(['close a']);
  });

  it('suppresses each failure of closing, since its subscriber has left', async () => {
    const { opened, opening } = ledger();
    usingClosingFuture(() => opened('a', throwing(other)).transform(opening('b', throwing(boom))))
      .subscribe()
      .unsubscribe();
    const { suppressed, unobserved } = await takeReports();
    expect(suppressed).toEqual(jasmine.arrayWithExactContents([boom, other]));
    expect(unobserved).toEqual([]);
  });

  it('errors when the pipeline is cancelled, or cannot be built', () => {
    const errors = [];
    const step = ClosingFuture.submit(() => new Subject());
    for (const createStep of [throwing(boom), () => 7, () => step]) {
      usingClosingFuture(createStep).subscribe({ error: (error) => errors.push(error) });
    }
    step.cancel();
    expect(errors).toEqual([
      boom,
      new TypeError('Expected the result of createStep to be a ClosingFuture, got 7'),
      jasmine.any(CancellationError),
    ]);
  });
});
