/** The part of a zone.js zone that is used here. */
export interface Zone {
  readonly parent: Zone | null;
  get(key: string): unknown;
  run<R>(callback: () => R): R;
}

/** The zone of the running code, if zone.js is loaded. */
export function currentZone(): Zone | undefined {
  // zone.js is optional, so its global is not declared.
  return (globalThis as { Zone?: { current: Zone } }).Zone?.current;
}

/** Calls `callback` in the nearest enclosing zone for which `isInside` is false, or else in the root zone. */
export function runOutside<R>(isInside: (zone: Zone) => unknown, callback: () => R): R {
  let zone = currentZone();
  while (zone?.parent && isInside(zone)) zone = zone.parent;
  return zone ? zone.run(callback) : callback();
}

/** Calls `callback` where it causes no change detection, but still inside a test's zone. */
export function runOutsideAngular<R>(callback: () => R): R {
  return runOutside((zone) => zone.get('isAngularZone'), callback);
}

/** The host's own `Promise`. zone.js replaces the global one, and so does Angular's build in `async` functions. */
export function hostPromise(): PromiseConstructor {
  // zone.js is optional, so its globals are not declared.
  const globals = globalThis as { Zone?: { __symbol__(name: string): string } } & Record<string, unknown>;
  const saved = globals.Zone && globals[globals.Zone.__symbol__('Promise')];
  return (saved as PromiseConstructor | undefined) ?? Promise;
}
