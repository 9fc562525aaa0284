import { timer } from 'rxjs';
import { virtualTime } from '../support/virtual-time.js';
import { INTERVAL, keyed, resize, steerable } from './every-kind.js';

const pick = (list, index) => list[index % list.length];
const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);

/**
 * Does commands to a chain of real limiters, narrowest first, and judges it by when its tasks really start and
 * end. A task enters at any link, and has to pass that and all the later ones.
 */
export class ChainTrial {
  private readonly time = virtualTime();
  private readonly tasks = [];
  private readonly links = [];
  /** An error thrown in a task or a listener would not reach the spec, so they are listed. */
  private readonly broken = [];

  constructor(plans) {
    for (const { kind, limit } of [...plans].reverse()) {
      const wider = this.links[0];
      const executor = wider && (wider.isKeyed ? wider.limiter.executorForKey('a') : wider.limiter);
      const options = { scheduler: this.time.scheduler, executor, onError() {} };
      const limiter = { ...steerable, ...keyed }[kind](limit, options);
      const link = { limiter, limit, isKeyed: kind in keyed, isRate: kind.includes('Rate'), pausedUntil: {} };
      this.links.unshift(link);
    }
  }

  /** `atStart` and `atEnd` are commands for the task itself and for its listener to give. */
  submit({ entrance, key, weight, length, atStart, atEnd, ...options }) {
    const route = this.links.slice(entrance % this.links.length);
    const [{ limiter, limit, isKeyed }] = route;
    const task = { route, key: isKeyed ? key : 'a', weight: Math.min(weight, limit) };
    const run = () => {
      this.noteStart(task);
      if (atStart) this.give(atStart);
      task.isRunning = length > 0 && !task.future?.isDone();
      return length > 0 && timer(length, this.time.scheduler);
    };
    this.tasks.push(task);
    const executor = isKeyed ? limiter.executorForKey(key) : limiter;
    task.hasTimeLimit = Math.min(options.timeout, options.queueTimeout) < Infinity;
    task.future = executor.submit(run, { ...options, weight: task.weight });
    task.future.addListener(() => atEnd && this.give(atEnd));
  }

  advance(time) {
    this.time.clock.advance(time);
  }

  cancel(index) {
    const task = pick(this.waitingOrRunning(), index);
    if (task) task.mayBeCancelled = task.mustNotStart = true;
    task?.future.cancel();
  }

  pause(index, key, duration) {
    const { limiter, isKeyed, isRate, pausedUntil } = pick(this.links, index);
    if (isKeyed && (!isRate || duration === undefined)) return;
    if (!isKeyed) key = 'a';
    pausedUntil[key] = Math.max(pausedUntil[key] ?? 0, this.now() + (duration ?? Infinity));
    if (isKeyed) limiter.pauseKey(key, duration);
    else limiter.pause(duration);
  }

  resume(index) {
    const link = pick(this.links, index);
    if (link.isKeyed) return;
    link.pausedUntil = {};
    link.limiter.resume();
  }

  resize(index, limit) {
    const link = pick(this.links, index);
    if (link.isKeyed && link.isRate) return;
    link.limit = limit;
    resize(link.limiter, limit);
  }

  setPriority(index, priority) {
    const task = pick(this.waitingOrRunning(), index);
    if (!task || task.route[0].isKeyed) return;
    const isWaiting = task.start === undefined;
    const answer = task.route[0].limiter.setPriority(task.future, priority);
    this.claim(answer === isWaiting, 'just a task that waits can change its priority');
  }

  cancelQueued(index) {
    const link = pick(this.links, index);
    if (link.isKeyed) return;
    for (const task of this.tasks.filter(({ route, start }) => route.includes(link) && start === undefined)) {
      task.mayBeCancelled = true;
      // One that entered earlier in the chain may not have come this far.
      task.mustNotStart ||= task.route[0] === link;
    }
    link.limiter.cancelQueued();
  }

  give([command, ...parameters]) {
    this[command](...parameters);
  }

  /** Between commands, a task may wait only if something on its way is paused or too full for someone. */
  check() {
    const isClear = (link) =>
      Object.values(link.pausedUntil).every((until) => until <= this.now()) &&
      ['a', 'b'].every((key) => this.usedOf(link, key) === 0);
    const waiting = this.waitingOrRunning().filter(({ start }) => start === undefined);
    this.claim(!waiting.some(({ route }) => route.every(isClear)), 'no task waits for nothing');
    if (this.broken.length > 0) throw new Error(`It is not so that ${this.broken[0]}`);
  }

  /** Lets all work end. Each task can pause the chain anew, once as it starts and once as it ends. */
  windDown() {
    for (let round = 0; round <= 2 * this.tasks.length; round++) {
      this.links.forEach((_, index) => this.resume(index));
      this.advance(10 * INTERVAL);
    }
    for (const { future, mayBeCancelled, hasTimeLimit } of this.tasks) {
      const isAllowed = { succeeded: true, cancelled: mayBeCancelled, failed: hasTimeLimit }[future.state];
      this.claim(isAllowed, `no task starves or is lost, but one is ${future.state}`);
    }
    for (const { limiter, isKeyed } of this.links) {
      const isEmpty = isKeyed ? limiter.trackedKeyCount === 0 : limiter.whenIdle().isDone();
      this.claim(isEmpty, 'all counts return to zero');
    }
    this.claim(this.time.scheduler.pending === 0, 'no timer is left');
    this.check();
    this.checkWholeLimitIsFree();
  }

  /** A reservation that was never given back shows in no count. */
  private checkWholeLimitIsFree() {
    for (const { limiter, limit, isKeyed } of this.links) {
      const executor = isKeyed ? limiter.executorForKey('a') : limiter;
      this.claim(executor.submit(() => {}, { weight: limit }).isDone(), 'the whole limit is free in the end');
      this.advance(INTERVAL);
    }
    this.check();
  }

  private noteStart(task) {
    this.claim(task.start === undefined && !task.mustNotStart, 'only a pending task starts, and once');
    for (const link of task.route) {
      const { key, weight } = shareOf(task, link);
      const used = this.usedOf(link, key);
      this.claim(this.now() >= (link.pausedUntil[key] ?? 0), 'nothing starts while paused');
      this.claim(used === 0 || used + weight <= link.limit, 'every limit holds');
    }
    task.start = this.now();
    task.isRunning = true;
  }

  private usedOf(link, key) {
    const counts = ({ start, isRunning, future }) =>
      link.isRate ? start > this.now() - INTERVAL : isRunning && !future?.isDone();
    const shares = this.tasks
      .filter((task) => task.route.includes(link) && counts(task))
      .map((task) => shareOf(task, link));
    return sum(shares.filter((share) => share.key === key).map(({ weight }) => weight));
  }

  private waitingOrRunning() {
    return this.tasks.filter(({ future }) => future && !future.isDone());
  }

  private now() {
    return this.time.clock.monotonic();
  }

  private claim(isTrue, claim) {
    if (!isTrue) this.broken.push(claim);
  }
}

/** A task has its own key and weight only where it enters. */
function shareOf({ route, key, weight }, link) {
  return route[0] === link ? { key, weight } : { key: 'a', weight: 1 };
}
