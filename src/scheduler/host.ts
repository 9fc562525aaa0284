/** The host's clocks and timers, taken early so that fakes installed later do not reach real work. */
export interface Host {
  /** Whether a fake was already among them. */
  readonly isFake: boolean;
  readonly Date: DateConstructor;
  readonly performanceNow: unknown;
  readonly monotonic: () => number;
  readonly setTimeout: (callback: () => void, delay: number) => { unref?(): void };
  readonly clearTimeout: (handle: unknown) => void;
  readonly setImmediate?: (callback: () => void) => unknown;
  readonly clearImmediate?: (handle: unknown) => void;
}

let host = /* @__PURE__ */ takeHost();

/** The host. If the library was loaded under a fake, it is taken again until that has gone. */
export function currentHost(): Host {
  return host.isFake ? (host = takeHost()) : host;
}

/**
 * Knows a fake by its marks. Sinon, which is also inside Jest and Vitest, puts its `clock` on each. The names
 * are those of Jasmine, zone.js and node:test. Being no native function proves nothing: monitors wrap these too.
 */
export function isKnownFake(global: { clock?: unknown; name?: string; toString(): string }): boolean {
  return !!global.clock || /(Fake|Mock)Date|#createTimer|delayedFunction/.test(global.name + String(global));
}

function takeHost(): Host {
  // The cast adds Node's timers.
  const { setTimeout, clearTimeout, setImmediate, clearImmediate } = globalThis as unknown as Host;
  // eslint-disable-next-line @typescript-eslint/unbound-method -- bound below
  const performanceNow = performance.now;
  return {
    isFake: [Date, setTimeout, performance].some(isKnownFake),
    Date,
    performanceNow,
    monotonic: performanceNow.bind(performance),
    setTimeout,
    clearTimeout,
    setImmediate,
    clearImmediate,
  };
}
