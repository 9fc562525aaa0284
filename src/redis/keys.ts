/** Releases that share this prefix share their limits, so what is stored under it never changes its meaning. */
const PREFIX = 'rx-futures:v1';

/** A process hears of its grants on this channel, followed by its own id. */
export const CHANNEL_PREFIX = `${PREFIX}:wake:`;

/** The keys of one limit, in the order that the scripts take them. They share a hash tag. */
export function keysOf(kind: 'concurrency' | 'rate', name: string): string[] {
  const state = `${PREFIX}:{${kind}:${escapeName(name)}}`;
  return kind === 'rate' ? [state, `${state}:window`, `${state}:pauses`] : [state];
}

/** By UTF-16 unit, since UTF-8 would make all lone surrogates the same. */
function escapeName(name: string): string {
  return name.replace(/[^\w.:-]/g, (unit) => `%${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
