import { DAY } from '../calendar.js';
import { findTimeZone } from '../time-zone.js';

// A day in each half of a year, at which the host is asked for its names.
const SEASONS = [1_768_478_400_000, 1_784_116_800_000];

// As in "Colombia Standard Time", "Alaska Time" and "Germany Time".
const STYLES = ['long', 'longGeneric', 'shortGeneric'] as const;
type Style = (typeof STYLES)[number];

/** Each IANA name, with what the host calls its time. Asking takes a while, so it is done once, if at all. */
const catalogues: { [Each in Style]?: (readonly [timeZone: string, names: string[]])[] } = {};

// Islands and research stations have names such as Easter and Christmas.
const CITY = /^(?:Africa|America|Asia|Australia|Europe)\/(\w+)$/;

/** The IANA name of the city in a name such as `New York time`. */
export function cityNamedByHost(name: string): string | undefined {
  if (!/ time$/i.test(name)) return undefined;
  const wanted = name.toLowerCase().replaceAll(' ', '_');
  return Intl.supportedValuesOf('timeZone').find(
    (timeZone) => `${CITY.exec(timeZone)?.[1] ?? ''}_time`.toLowerCase() === wanted,
  );
}

/** Whether the host calls any zone's time by `name`. */
export function isNamedByHost(name: string): boolean {
  return styleOf(name.toLowerCase()) !== undefined;
}

/**
 * Each offset under which the host calls a time by `name`, such as `Colombia Standard Time`.
 *
 * @param wallTime - The date and time on the clocks, read as UTC.
 */
export function offsetsNamedByHost(name: string, wallTime: number): number[] {
  const wanted = name.toLowerCase();
  const style = styleOf(wanted);
  if (!style) return [];
  return zonesNamed(wanted, style).flatMap((timeZone) => {
    const [zone, nameAt] = [findTimeZone(timeZone)!, namerOf(timeZone, style)];
    return [zone(wallTime - DAY), zone(wallTime + DAY)].filter(
      (offset) => zone(wallTime - offset) === offset && nameAt(wallTime - offset) === wanted,
    );
  });
}

function styleOf(wanted: string): Style | undefined {
  return STYLES.find((style) => zonesNamed(wanted, style).length > 0);
}

function zonesNamed(wanted: string, style: Style): string[] {
  const catalogue = (catalogues[style] ??= Intl.supportedValuesOf('timeZone').map((timeZone) => [
    timeZone,
    SEASONS.map(namerOf(timeZone, style)),
  ]));
  return catalogue.flatMap(([timeZone, names]) => (names.includes(wanted) ? timeZone : []));
}

function namerOf(timeZone: string, timeZoneName: Style): (time: number) => string {
  const formatter = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName });
  // The name follows the date, as in "3/4/2026, Colombia Standard Time".
  return (time) =>
    formatter
      .format(time)
      .replace(/^\S+\s/, '')
      .toLowerCase();
}
