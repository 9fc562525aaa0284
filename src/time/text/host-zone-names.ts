import { DAY } from '../calendar.js';
import { findTimeZone } from '../time-zone.js';

// A day in each half of a year, at which the host is asked for its names.
const SEASONS = [1_768_478_400_000, 1_784_116_800_000];

/** Each IANA name, with what the host calls its time. Asking takes a while, so it is done once, if at all. */
let catalogue: (readonly [timeZone: string, names: string[]])[] | undefined;

/**
 * Each offset under which the host calls a time by `name`, such as `Colombia Standard Time`.
 *
 * @param wallTime - The date and time on the clocks, read as UTC.
 */
export function offsetsNamedByHost(name: string, wallTime: number): number[] {
  const wanted = name.toLowerCase();
  catalogue ??= Intl.supportedValuesOf('timeZone').map((timeZone) => [
    timeZone,
    SEASONS.map(namerOf(timeZone)),
  ]);
  return catalogue.flatMap(([timeZone, names]) => {
    if (!names.includes(wanted)) return [];
    const [zone, nameAt] = [findTimeZone(timeZone)!, namerOf(timeZone)];
    return [zone(wallTime - DAY), zone(wallTime + DAY)].filter(
      (offset) => zone(wallTime - offset) === offset && nameAt(wallTime - offset) === wanted,
    );
  });
}

function namerOf(timeZone: string): (time: number) => string {
  const formatter = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'long' });
  // The name follows the date, as in "3/4/2026, Colombia Standard Time".
  return (time) =>
    formatter
      .format(time)
      .replace(/^\S+\s/, '')
      .toLowerCase();
}
