/*
 * The host's own cloning forgets a custom name and all other properties of an error, and some hosts its stack
 * or cause as well. So what was thrown is taken apart, down to the last error in it, and crosses between threads
 * as a list of parts. The list is flat because the host's cloning overflows the stack on what is deeply nested.
 */
import { show } from '../argument/refuse.js';
import { define, errorFrom, type ErrorShell, isError, shellOf, tagOf } from './error-shell.js';
import { workerError } from './worker-error.js';

/** Something that was thrown, in a form that can be cloned. The first part is the whole. */
export type Packed = Part[];

/** Parts refer to each other by their index. */
type Property = [key: string, index: number, enumerable: boolean];

type Part =
  | { kind: 'value'; value: unknown }
  | { kind: 'uncloneable'; why: ErrorShell }
  | { kind: 'error'; shell: ErrorShell; properties: Property[] }
  | { kind: 'object'; properties: Property[] }
  | { kind: 'array'; length: number; properties: Property[] }
  | { kind: 'map'; entries: [number, number][] }
  | { kind: 'set'; members: number[] };

/** Gives the index of a value's part. Unless it is optional, its holder can be cloned only if it can. */
type Include = (value: unknown, isOptional?: boolean) => number;

const IN_SHELL = ['name', 'message', 'stack'];
/** Where an error keeps what led to it. */
const CAUSES = ['cause', 'error', 'suppressed'];
/**
 * Getters can make new objects without end, and Firefox would clone those for ever. So beyond this many, what came
 * from a getter is given up, and the rest is left to the host.
 */
const MOST_OBJECTS = 100_000;

/** Never throws: what cannot be cloned gives way to a `WorkerError` that says so. */
export function pack(thrown: unknown): Packed {
  const values = [thrown];
  const indexes = new Map<unknown, number>([[thrown, 0]]);
  /** For each part, those that cannot do without it. */
  const holders: number[][] = [[]];
  const listsOfErrors = new Set<unknown>();
  /** The parts that have a getter, or lie behind one. */
  const computed = new Set<number>();
  const parts: Part[] = [];
  let objects = 0;

  for (const [index, value] of values.entries()) {
    const include: Include = (held, isOptional = listsOfErrors.has(value)) => {
      const heldIndex = (isObject(held) ? indexes.get(held) : undefined) ?? values.push(held) - 1;
      if (isObject(held)) indexes.set(held, heldIndex);
      holders[heldIndex] ??= [];
      if (computed.has(index)) computed.add(heldIndex);
      if (!isOptional) holders[heldIndex].push(index);
      return heldIndex;
    };
    try {
      const isBeyond = isObject(value) && objects++ >= MOST_OBJECTS;
      if (isObject(value) && hasGetter(value)) computed.add(index);
      if (isBeyond && computed.has(index)) throw new RangeError('Its getters give too many objects');
      const part = isObject(value) && !isBeyond ? takeApart(value, include) : cloneWhole(value);
      if (part.kind === 'error' && part.shell.className === 'AggregateError') {
        listsOfErrors.add(values[part.properties.find(([key]) => key === 'errors')?.[1] ?? -1]);
      }
      parts.push(part);
    } catch (error) {
      parts.push({ kind: 'uncloneable', why: explain(error) });
    }
  }

  const lost = new Set([...parts.keys()].filter((index) => parts[index].kind === 'uncloneable'));
  for (const index of lost) {
    for (const holder of holders[index]) {
      parts[holder] = parts[index];
      lost.add(holder);
    }
  }
  return parts;
}

/** Puts together a copy of what was thrown. */
export function unpack(parts: Packed): unknown {
  const values = parts.map(makeEmpty);
  for (const [index, part] of parts.entries()) {
    // Each cast names what `makeEmpty` makes for that kind.
    const value = values[index];
    if (part.kind === 'map') {
      for (const [key, held] of part.entries) (value as Map<unknown, unknown>).set(values[key], values[held]);
    } else if (part.kind === 'set') {
      for (const member of part.members) (value as Set<unknown>).add(values[member]);
    } else if ('properties' in part) {
      for (const [key, held, enumerable] of part.properties) {
        // An error matters more than a detail of it that cannot be cloned.
        const isLeftOut =
          part.kind === 'error' && parts[held].kind === 'uncloneable' && !CAUSES.includes(key);
        if (!isLeftOut) define(value as object, key, values[held], enumerable);
      }
    }
  }
  return values[0];
}

function takeApart(value: object, include: Include): Part {
  if (isError(value)) return { kind: 'error', shell: shellOf(value), properties: detailsOf(value, include) };
  const properties = (): Property[] => Object.entries(value).map(([key, held]) => [key, include(held), true]);
  if (Array.isArray(value)) return { kind: 'array', length: value.length, properties: properties() };
  // The tag tells what `instanceof` would within one realm.
  switch (tagOf(value)) {
    case 'Map':
      return {
        kind: 'map',
        entries: Array.from(value as Map<unknown, unknown>, ([key, held]) => [include(key), include(held)]),
      };
    case 'Set':
      return { kind: 'set', members: Array.from(value as Set<unknown>, (member) => include(member)) };
  }
  return isOrdinary(value) ? { kind: 'object', properties: properties() } : cloneWhole(value);
}

/** Whether its properties are all that the host would copy. One that has none may have a state of the host's. */
function isOrdinary(value: object): boolean {
  if (ArrayBuffer.isView(value) || Object.keys(value).length === 0) return false;
  // A class may give itself any tag, which a clone does not keep.
  return tagOf(value) === 'Object' || tagOf(structuredClone(value)) === 'Object';
}

/** Whether it has a getter that cloning would call. */
function hasGetter(value: object): boolean {
  if (ArrayBuffer.isView(value)) return false;
  return Object.keys(value).some((key) => Reflect.getOwnPropertyDescriptor(value, key)?.get);
}

function detailsOf(error: Error, include: Include): Property[] {
  // A class may give these two through getters.
  const keys = new Set([
    ...Object.getOwnPropertyNames(error),
    ...['cause', 'code'].filter((key) => key in error),
  ]);
  return [...keys].flatMap((key): Property[] => {
    if (IN_SHELL.includes(key)) return [];
    const enumerable = key !== 'cause' && Object.prototype.propertyIsEnumerable.call(error, key);
    try {
      return [[key, include(Reflect.get(error, key), true), enumerable]];
    } catch {
      return [];
    }
  });
}

function cloneWhole(value: unknown): Part {
  const isPlain = !isObject(value) && typeof value !== 'function' && typeof value !== 'symbol';
  return { kind: 'value', value: isPlain ? value : structuredClone(value) };
}

/** What cloning throws is the host's error, or else anything that a getter threw. */
function explain(thrown: unknown): ErrorShell {
  try {
    return shellOf(isObject(thrown) && isError(thrown) ? thrown : new Error(show(thrown)));
  } catch {
    return shellOf(new Error('It could not be read'));
  }
}

function makeEmpty(part: Part): unknown {
  switch (part.kind) {
    case 'value':
      return part.value;
    case 'uncloneable':
      return workerError('What was thrown could not be cloned', errorFrom(part.why));
    case 'error':
      return errorFrom(part.shell);
    case 'object':
      return {};
    case 'array':
      return new Array<unknown>(part.length);
    case 'map':
      return new Map();
    case 'set':
      return new Set();
  }
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}
