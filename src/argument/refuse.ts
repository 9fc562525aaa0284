const LONGEST_QUOTE = 60;

/** A short, safe rendering of any value, for error messages. */
export function show(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value);
  }
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Error) return `${value.name}: ${value.message}`;
  return Array.isArray(value) ? 'an array' : 'an object';
}

/** Throws the error for a bad argument: its name, what was expected and what came. */
export function refuse(
  name: string,
  expected: string,
  value: unknown,
  errorClass: new (message: string) => Error = TypeError,
): never {
  throw new errorClass(`Expected ${name} to be ${expected}, got ${show(value)}`);
}
