import { show } from '../../argument/refuse.js';
import { findTimeZone, parseOffset, type TimeZone } from '../time-zone.js';
import { cityNamedByHost, isNamedByHost, offsetsNamedByHost } from './host-zone-names.js';
import type { Scanner } from './scanner.js';
import { offsetsNamed, regionNamed } from './zone-names.js';

// These also name their regions all year round: in a `timeZone`, to Intl and to most people.
const EUROPEAN = /^[cemw]et$/i;

const ABBREVIATION = /^[a-z]{2,4}t$/i;

// It names no zone, but may move the one before it.
const SUMMER_FLAG = /^dst$/i;

// What calendars and invitations put after "Eastern Time".
const NORTH_AMERICA = /^us (?:and|&) canada$/i;

/** All that a text says of its zone: an offset, a name, a region, or several, which must agree. */
export class WrittenZone {
  /** Whether all it has is the name of a summer or winter time, such as `EST`. */
  isSeasonal = false;
  /** The offsets that fit everything so far, and the texts that gave them. */
  private offsets: number[] | undefined = undefined;
  private readonly sources: string[] = [];
  private region: TimeZone | undefined = undefined;
  private regionName = '';
  /** A long name that only the host can explain, once the date is known. */
  private rareName: string | undefined = undefined;
  /** What a `Date` prints after its offset. It may be in any language, so it counts only if it is known. */
  private remark = '';

  constructor(private readonly scanner: Scanner) {}

  addOffset(text: string): void {
    const offset = parseOffset(text.replaceAll(' ', ''));
    this.narrow([offset ?? this.scanner.fail('a time with a valid offset such as "+01:00"')], text);
  }

  addName(name: string): void {
    const named = offsetsNamed(name);
    if (named.length > 0) {
      const offsets = named.map((each) => each.offset);
      this.narrow(offsets, name);
      this.isSeasonal =
        this.sources.length === 1 && !EUROPEAN.test(name) && named.every((each) => each.isSeasonal);
      return;
    }
    const region = findTimeZone(regionNamed(name) ?? cityNamedByHost(name) ?? name);
    if (!region && !this.rareName && / time$/i.test(name)) this.rareName = name;
    // There are too many abbreviations to know them all, and after an offset none is needed.
    else if (region || !this.offsets || !ABBREVIATION.test(name) || SUMMER_FLAG.test(name)) {
      this.setRegion(region, name);
    }
  }

  /** Adds the zone that was in square brackets. */
  addAnnotation(name: string): void {
    this.setRegion(findTimeZone(name), name);
    // `Z` gives the instant, and claims nothing about the clocks of that zone.
    if (/^z$/i.test(this.sources.join())) this.region = undefined;
  }

  /** Adds what was in parentheses. */
  addComment(comment: string): void {
    if (this.region && NORTH_AMERICA.test(comment)) return;
    if (this.offsets && !ABBREVIATION.test(comment) && !/^\w+\/\S+$/.test(comment)) this.remark = comment;
    else if (parseOffset(comment.replaceAll(' ', '')) !== undefined) this.addOffset(comment);
    else this.addName(comment);
  }

  /**
   * The zone to read the text in, or `undefined` if it names none.
   *
   * @param wallTime - The date and time that were written, read as UTC; `undefined` for a time of day.
   */
  resolve(wallTime: number | undefined): TimeZone | undefined {
    const { scanner, region, rareName, remark } = this;
    // Outside these years, hosts themselves print names that do not fit the offset.
    const year = new Date(wallTime ?? NaN).getUTCFullYear();
    if (year >= 2025 && year <= 2037 && offsetsNamed(remark).length > 0) this.addName(remark);
    if (rareName) {
      if (!isNamedByHost(rareName)) this.failForName(`${show(rareName)} is not a known time zone`);
      if (wallTime === undefined) this.failForName(`${show(rareName)} is known only with a date`);
      const offsets = offsetsNamedByHost(rareName, wallTime);
      if (offsets.length === 0) this.failForName(`${show(rareName)} is not in use at that time`);
      this.narrow(offsets, rareName);
    }
    if (!this.offsets) return region;
    if (region) {
      const time = wallTime ?? scanner.fail('a time of day with an offset or a zone, but not both');
      const agreeing = this.offsets.filter((offset) => region(time - offset) === offset);
      this.narrow(agreeing, this.regionName);
    }
    const [offset] = this.offsets;
    const name = this.sources.join(' ');
    if (this.offsets.some((other) => other !== offset)) {
      this.failForName(`${name} is ambiguous: it stands for several zones`);
    }
    const european = EUROPEAN.test(name) && findTimeZone(name);
    if (european && wallTime === undefined) return european;
    if (european && european(wallTime! - offset) !== offset) {
      this.failForName(`${name} is ambiguous in summer: it may or may not mean summer time`);
    }
    return () => offset;
  }

  private narrow(offsets: number[], source: string): void {
    this.offsets = this.offsets?.filter((offset) => offsets.includes(offset)) ?? offsets;
    if (this.offsets.length === 0) this.scanner.fail(`a time whose offset agrees with ${source}`);
    this.sources.push(source);
    this.isSeasonal = false;
  }

  private setRegion(region: TimeZone | undefined, name: string): void {
    if (!region) this.failForName(`${show(name)} is not a known time zone`);
    if (this.region) this.scanner.fail('a time in one zone');
    [this.region, this.regionName] = [region, name];
  }

  private failForName(reason: string): never {
    return this.scanner.fail(`a time with an offset, or a zone such as "Europe/Berlin" (${reason})`);
  }
}
