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

/** Found in the fakes of Jasmine, zone.js, node:test and Vitest, and in Jest's legacy ones. */
const FAKE_NAMES = /(Fake|Mock)Date|#createTimer|delayedFunction|mockConstructor/;

let host = /* @__PURE__ */ takeHost();

/** The host. If the library was loaded under a fake, it is taken again until that has gone. */
export function currentHost(): Host {
  return host.isFake ? (host = takeHost()) : host;
}

/** Knows a fake by its marks. Being no native function proves nothing, since monitors wrap these globals too. */
export function isKnownFake(global: { clock?: unknown; name?: string; toString(): string }): boolean {
  // Sinon, which is also inside Jest and Vitest, puts its clock on each. node:test flags its Date.
  return !!global.clock || 'isMock' in global || FAKE_NAMES.test(global.name + String(global));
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
