import { refuse } from './refuse.js';

/** Whether `value` has a method called `name`. */
export function hasMethod(value: unknown, name: PropertyKey): boolean {
  // Reading a property is safe on anything but null and undefined, which `?.` covers.
  return typeof (value as Record<PropertyKey, unknown> | null | undefined)?.[name] === 'function';
}

export function checkFunction(value: unknown, name: string): void {
  if (typeof value !== 'function') refuse(name, 'a function', value);
}

export function checkOptionalFunction(value: unknown, name: string): void {
  if (value !== undefined) checkFunction(value, name);
}

export function checkOptionalBoolean(value: unknown, name: string): void {
  if (value !== undefined && typeof value !== 'boolean') refuse(name, 'a boolean', value);
}

export function checkObject(value: unknown, name: string): void {
  if (typeof value !== 'object' || value === null) refuse(name, 'an object', value);
}

/** Refuses what is not an options object, such as the bare number in `future.get(100)`. */
export function checkOptions(options: unknown): void {
  if (options !== undefined) checkObject(options, 'options');
}

/** Accepts a whole number from `least` up, or `Infinity`. */
export function checkCount(value: unknown, name: string, least: 0 | 1 = 1): number {
  const isNumber = typeof value === 'number';
  if (isNumber && value >= least && Math.floor(value) === value) return value;
  return refuse(
    name,
    `a whole number from ${least} up, or Infinity`,
    value,
    isNumber ? RangeError : TypeError,
  );
}

export function checkSignal(signal: unknown): void {
  if (signal !== undefined && !hasMethod(signal, 'addEventListener'))
    refuse('signal', 'an AbortSignal', signal);
}
