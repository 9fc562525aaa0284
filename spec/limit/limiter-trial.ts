import { KeyedExecutorLimiter } from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';
import { manualWork } from './manual-work.js';

function insist(isTrue, claim) {
  if (!isTrue) throw new Error(`It is not so that ${claim}`);
}

const pick = (list, index) => list[index % list.length];
const isKeyed = (limiter) => limiter instanceof KeyedExecutorLimiter;
const stateOf = (future) => (future.state === 'failed' ? future.exceptionNow().name : future.state);

/**
 * Does each command to real limiters, and keeps a model beside them: the state that each future must have,
 * and which work really runs. A stage is one limit: a limiter, or one key of one. A route is the stages that
 * a task has to pass, outermost first.
 */
export class LimiterTrial {
  private readonly time = virtualTime();
  private readonly work = manualWork();
  private readonly tasks = [];
  private readonly badStarts = [];
  private readonly routes;
  private readonly stages;

  constructor(createRoutes) {
    this.routes = createRoutes({ scheduler: this.time.scheduler, onError() {} });
    this.stages = [...new Set(this.routes.flat())];
  }

  submit({ kind, entrance, ...options }) {
    const route = pick(this.routes, entrance);
    const [first] = route;
    const isRefused = this.queuedIn(first) >= first.maxQueueSize && this.isBlocked(first);
    const task = {
      ...options,
      id: this.tasks.length,
      route,
      controller: new AbortController(),
      state: isRefused ? 'CapacityReachedError' : 'pending',
      deadline: this.time.clock.monotonic() + options.queueTimeout,
      // A task may take its outer slot under a limit that is lowered before it starts.
      outerLimit: first.limit,
    };
    this.tasks.push(task);
    const run = (context) => {
      this.noteStart(task);
      if (kind === 'synchronous') return (task.state = 'succeeded');
      return this.work[kind](task.id)(context);
    };
    const executor = isKeyed(first.limiter) ? first.limiter.executorForKey(first.key) : first.limiter;
    task.future = executor.submit(run, { ...options, signal: task.controller.signal });
  }

  async finish(index, succeeds) {
    const task = this.tasks[pick(this.work.running(), index)];
    if (!task) return;
    const fails = !succeeds && task.state === 'pending';
    if (task.state === 'pending') task.state = fails ? 'Error' : 'succeeded';
    await (fails ? this.work.fail(task.id, new Error()) : this.work.finish(task.id));
  }

  cancel(index, interrupts) {
    this.markCancelled(index)?.future.cancel(interrupts);
  }

  abort(index) {
    this.markCancelled(index)?.controller.abort();
  }

  advance(time) {
    this.time.clock.advance(time);
    for (const task of this.pending()) {
      if (task.deadline <= this.time.clock.monotonic()) task.state = 'TimeoutError';
    }
  }

  setPaused(index, isPaused) {
    const stage = pick(this.unkeyedStages(), index);
    stage.isPaused = isPaused;
    stage.limiter[isPaused ? 'pause' : 'resume']();
  }

  resize(index, limit) {
    const { limiter } = pick(this.stages, index);
    for (const stage of this.stages) if (stage.limiter === limiter) stage.limit = limit;
    for (const task of this.tasks) task.outerLimit = Math.max(task.outerLimit, task.route[0].limit);
    limiter[isKeyed(limiter) ? 'maxConcurrencyPerKey' : 'maxConcurrency'] = limit;
  }

  cancelQueued(index) {
    const stage = pick(this.unkeyedStages(), index);
    // An outer stage answers also for those who wait further in.
    const count = stage === this.routes[0].at(-1) ? this.queuedIn(stage) : this.waiting(stage).length;
    stage.limiter.cancelQueued();
    const cleared = this.waiting(stage).filter(({ future }) => future.isCancelled());
    insist(cleared.length === count, 'clearing a queue cancels all who have reached it and have not started');
    for (const task of cleared) task.state = 'cancelled';
  }

  check() {
    insist(this.badStarts.length === 0, this.badStarts[0]);
    for (const { id, future, state } of this.tasks)
      insist(stateOf(future) === state, `task ${id} is ${state}`);
    for (const stage of this.stages) {
      insist(this.queuedIn(stage) === 0 || this.isBlocked(stage), 'no slot idles while work waits');
      if (isKeyed(stage.limiter)) continue;
      insist(stage.limiter.numActive === this.holdersOf(stage), 'numActive counts those who hold a slot');
    }
    const queued = this.stages.reduce((sum, stage) => sum + this.queuedIn(stage), 0);
    insist(
      queued === this.pending().filter((task) => !task.hasStarted).length,
      'each waiter is in one queue',
    );
    const keys = this.stages.filter(({ limiter }) => isKeyed(limiter));
    const busy = keys.filter((stage) => this.running(stage).length + this.waiting(stage).length > 0);
    insist((keys[0]?.limiter.trackedKeyCount ?? 0) === busy.length, 'just the busy keys are tracked');
  }

  /** Lets all work end. With nothing running or pending, `check` has found every count to be zero. */
  async windDown() {
    this.unkeyedStages().forEach((_, index) => this.setPaused(index, false));
    this.check();
    while (this.work.running().length > 0) {
      await this.finish(0, true);
      this.check();
    }
    insist(this.pending().length === 0, 'every future settles');
    insist(this.time.scheduler.pending === 0, 'no timer is left');
  }

  /** An error thrown here would only fail the task, so it is kept for `check`. */
  private noteStart(task) {
    const now = this.time.clock.monotonic();
    const [first, last] = [task.route[0], task.route.at(-1)];
    const isAhead = (other) => (other.priority - task.priority || task.id - other.id) > 0;
    const rivals = this.waiting(last).filter(
      ({ route, deadline }) => route.length === 1 && first === last && deadline > now,
    );
    const claims = {
      'only a pending task starts, and once': task.state === 'pending' && !task.hasStarted,
      'no task starts after its queueTimeout': now <= task.deadline,
      'nothing starts while paused': !last.isPaused,
      'running work stays within the limit': this.running(last).length < last.limit,
      'running work stays within the outer limit': this.running(first).length < task.outerLimit,
      'tasks start by priority, then by arrival': !rivals.some(isAhead),
    };
    this.badStarts.push(...Object.keys(claims).filter((claim) => !claims[claim]));
    task.hasStarted = true;
    task.deadline = now + task.timeout;
  }

  private markCancelled(index) {
    const task = pick(this.pending(), index);
    if (task) task.state = 'cancelled';
    return task;
  }

  private pending() {
    return this.tasks.filter(({ state }) => state === 'pending');
  }

  private waiting(stage) {
    return this.pending().filter(({ hasStarted, route }) => !hasStarted && route.includes(stage));
  }

  private running(stage) {
    return this.work.running().filter((id) => this.tasks[id].route.includes(stage));
  }

  private queuedIn({ limiter, key }) {
    return isKeyed(limiter) ? limiter.getUnsubmittedTaskCount(key) : limiter.numQueued;
  }

  /** Those who run, and for an outer stage also those who have passed it and wait further in. */
  private holdersOf(stage) {
    const furtherIn = stage === this.routes[0].at(-1) ? 0 : this.waiting(stage).length - this.queuedIn(stage);
    return this.running(stage).length + furtherIn;
  }

  private isBlocked(stage) {
    return stage.isPaused || this.holdersOf(stage) >= stage.limit;
  }

  private unkeyedStages() {
    return this.stages.filter(({ limiter }) => !isKeyed(limiter));
  }
}
