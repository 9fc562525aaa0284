import fc from 'fast-check';
import * as rx from 'rxjs';
import { virtualTime } from '../support/virtual-time.js';

const END = 400;
const windows = () => rx.mergeMap((window) => window.pipe(rx.toArray()));

/** Each takes a scheduler and two small numbers. A period is at least 1, so that time moves on. */
const OPERATORS = {
  auditTime: (on, a) => rx.auditTime(a, on),
  bufferTime: (on, a) => rx.bufferTime(a + 1, on),
  'bufferTime, overlapping': (on, a, b) => rx.bufferTime(a, b + 1, 3, on),
  debounceTime: (on, a) => rx.debounceTime(a, on),
  delay: (on, a) => rx.delay(a, on),
  'delay until a date': (on, a) => rx.delay(new Date(a * 3), on),
  interval: (on, a, b) => rx.switchMap(() => rx.interval(a, on).pipe(rx.take(b % 4))),
  observeOn: (on, a) => rx.observeOn(on, a),
  repeat: (on, a) => rx.repeat({ count: 2, delay: () => rx.timer(a, on) }),
  retry: (on, a) => rx.retry({ count: 2, delay: () => rx.timer(a, on) }),
  sampleTime: (on, a) => rx.sampleTime(a + 1, on),
  scheduled: (on) => rx.concatMap((value) => rx.scheduled([value, 'echo'], on)),
  range: (on, a) => rx.exhaustMap(() => rx.range(a, 2, on)),
  shareReplay: (on, a) =>
    rx.pipe(rx.shareReplay({ windowTime: a, refCount: true, scheduler: on }), rx.repeat(2)),
  subscribeOn: (on, a) => rx.subscribeOn(on, a),
  takeUntil: (on, a) => rx.takeUntil(rx.timer(a * 5, on)),
  throttleTime: (on, a, b) => rx.throttleTime(a, on, { leading: b % 3 !== 0, trailing: b % 3 !== 1 }),
  timeInterval: (on) => rx.timeInterval(on),
  timeout: (on, a, b) => rx.timeout({ first: a + 1, each: b + 1, with: () => rx.of('late'), scheduler: on }),
  timer: (on, a, b) => rx.mergeMap(() => rx.timer(a, b, on).pipe(rx.take(2))),
  timestamp: (on) => rx.timestamp(on),
  windowTime: (on, a) => rx.pipe(rx.windowTime(a + 1, on), windows()),
  'windowTime, overlapping': (on, a, b) => rx.pipe(rx.windowTime(a, b + 1, 3, on), windows()),
};

/** Everything that a subscriber and the source can see, with its time. */
function trace({ gaps, ending, stages, leaveAt }, scheduler, flush) {
  const events = [];
  const note = (event) => events.push(`${scheduler.now()} ${JSON.stringify(event)}`);
  const source = new rx.Observable((subscriber) => {
    note('subscribed');
    let time = 0;
    for (const [index, gap] of gaps.entries()) {
      subscriber.add(scheduler.schedule(() => subscriber.next(index), (time += gap)));
    }
    if (ending.kind)
      subscriber.add(scheduler.schedule(() => subscriber[ending.kind]('broken'), time + ending.gap));
    return () => note('unsubscribed');
  });
  const subscription = source
    .pipe(...stages.map(({ name, a, b }) => OPERATORS[name](scheduler, a, b)))
    .subscribe({
      next: (value) => note({ value }),
      error: (error) => note({ error }),
      complete: () => note('completed'),
    });
  scheduler.schedule(() => subscription.unsubscribe(), leaveAt);
  flush();
  return events;
}

function haveSameTraces(program) {
  const reference = new rx.VirtualTimeScheduler(undefined, END);
  const { clock, scheduler } = virtualTime();
  const expected = trace(program, reference, () => reference.flush()).join('\n');
  const actual = trace(program, scheduler, () => clock.advance(END)).join('\n');
  if (actual !== expected) throw new Error(`Expected\n${expected}\nbut got\n${actual}`);
  return scheduler.pending === 0;
}

// Small numbers make many things due at the same instant, where only the order of arrival decides.
const small = fc.nat(12);
const programs = (names, maxLength) =>
  fc.record({
    gaps: fc.array(small, { maxLength: 10 }),
    ending: fc.record({ kind: fc.constantFrom('complete', 'error', undefined), gap: small }),
    stages: fc.array(fc.record({ name: fc.constantFrom(...names), a: small, b: small }), {
      minLength: 1,
      maxLength,
    }),
    leaveAt: fc.oneof(fc.nat(100), fc.constant(150)),
  });

describe("ChronometerScheduler gives the same trace as RxJS's virtual scheduler", () => {
  for (const name of Object.keys(OPERATORS)) {
    it(`in ${name}`, () => {
      const property = fc.property(programs([name], 1), haveSameTraces);
      expect(() => fc.assert(property, { seed: 5, numRuns: 60 })).not.toThrow();
    }, 60_000);
  }

  it('in random pipelines of them', () => {
    const property = fc.property(programs(Object.keys(OPERATORS), 4), haveSameTraces);
    expect(() => fc.assert(property, { seed: 6, numRuns: 600 })).not.toThrow();
  }, 120_000);
});
