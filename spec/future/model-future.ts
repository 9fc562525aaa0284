/**
 * The rules of futures at their plainest: recursive, with every link of a chain kept. It has just the
 * methods that bypass.spec.ts compares.
 */
export class ModelFuture {
  state = 'pending';
  signal = { aborted: false };
  listeners = [];
  isOwned = false;
  isDelegated = false;
  /** The future that this one waits for, and its listener there. */
  upstream = undefined;
  /** If it was ended from outside: `{ isOrder, interrupts }`. */
  stop = undefined;

  static settable() {
    return new ModelFuture().keepAlive();
  }

  static submit(task) {
    const future = new ModelFuture();
    future.follow(task(future));
    return future;
  }

  keepAlive() {
    this.isOwned = true;
    return this;
  }

  set(value) {
    return !this.isDelegated && this.settle('succeeded', value);
  }

  setException(error) {
    return !this.isDelegated && this.settle('failed', error);
  }

  cancel(interrupts, reason) {
    return this.settle('cancelled', reason, { isOrder: true, interrupts });
  }

  addListener(hear) {
    return this.listen({ hear, waits: false });
  }

  subscribe({ next, error }) {
    const hear = () => (this.state === 'succeeded' ? next : error)();
    const listener = this.listen({ hear, waits: true });
    return { unsubscribe: () => listener.unsubscribe() && this.letGo() };
  }

  flatMap(fn) {
    const future = new ModelFuture();
    future.waitFor(this, () => {
      if (this.state === 'succeeded') future.follow(fn(this.result, future));
      else future.settle(this.state, this.result);
    });
    return future;
  }

  listen(listener) {
    if (this.state === 'pending') this.listeners.push(listener);
    else listener.hear();
    const unsubscribe = () =>
      this.listeners.includes(listener) && this.listeners.splice(this.listeners.indexOf(listener), 1);
    return { unsubscribe };
  }

  waitFor(source, hear) {
    if (source.state !== 'pending') return hear();
    this.upstream = { source, listener: source.listen({ hear, waits: true }) };
  }

  follow(source) {
    this.isDelegated = true;
    this.waitFor(source, () => this.settle(source.state, source.result));
  }

  letGo(reason) {
    if (this.isOwned || this.listeners.some(({ waits }) => waits)) return;
    this.settle('cancelled', reason, { isOrder: false, interrupts: true });
  }

  settle(state, result, stop) {
    if (this.state !== 'pending') return false;
    Object.assign(this, { state, result, stop });
    this.signal.aborted = Boolean(stop?.interrupts);
    if (!this.isDelegated) this.stopUpstream();
    while (this.listeners.length > 0) this.listeners.shift().hear();
    if (this.isDelegated) this.stopUpstream();
    return true;
  }

  stopUpstream() {
    this.upstream?.listener.unsubscribe();
    if (this.stop?.isOrder) this.upstream?.source.cancel(this.stop.interrupts, this.result);
    else if (this.stop) this.upstream?.source.letGo(this.result);
  }
}
