const HOUR = 3_600_000;

/** A name without "Standard Time", its hours ahead of UTC, its abbreviation, and that of its summer time. */
const ZONES: readonly (readonly [name: string, hours: number, standard: string, summer?: string])[] = [
  ['american samoa', -11, 'sst'],
  ['hawaii-aleutian', -10, 'hst', 'hdt'],
  ['hawaii-aleutian', -10, 'hast', 'hadt'],
  ['hawaii', -10, 'hst'],
  ['alaska', -9, 'akst', 'akdt'],
  ['pacific', -8, 'pst', 'pdt'],
  ['mountain', -7, 'mst', 'mdt'],
  ['central', -6, 'cst', 'cdt'],
  ['eastern', -5, 'est', 'edt'],
  ['cuba', -5, 'cst', 'cdt'],
  ['atlantic', -4, 'ast', 'adt'],
  ['newfoundland', -3.5, 'nst', 'ndt'],
  ['brasilia', -3, 'brt', 'brst'],
  ['argentina', -3, 'art'],
  ['coordinated universal', 0, 'zulu'],
  ['greenwich mean', 0, 'gmt'],
  ['british', 0, 'gmt', 'bst'],
  ['western european', 0, 'wet', 'west'],
  ['irish', 1, 'ist'],
  ['central european', 1, 'cet', 'cest'],
  ['middle european', 1, 'met', 'mest'],
  ['west africa', 1, 'wat'],
  ['eastern european', 2, 'eet', 'eest'],
  ['israel', 2, 'ist', 'idt'],
  ['central africa', 2, 'cat'],
  ['south africa', 2, 'sast'],
  ['east africa', 3, 'eat'],
  ['arabian', 3, 'ast'],
  ['gulf', 4, 'gst'],
  ['south georgia', -2, 'gst'],
  ['pakistan', 5, 'pkt'],
  ['india', 5.5, 'ist'],
  ['nepal', 5.75, 'npt'],
  ['bangladesh', 6, 'bst'],
  ['indochina', 7, 'ict'],
  ['western indonesia', 7, 'wib'],
  ['central indonesia', 8, 'wita'],
  ['china', 8, 'cst'],
  ['hong kong', 8, 'hkt'],
  ['philippine', 8, 'pst'],
  ['singapore', 8, 'sgt'],
  ['singapore', 8, 'sst'],
  ['australian western', 8, 'awst'],
  ['eastern indonesia', 9, 'wit'],
  ['japan', 9, 'jst'],
  ['korean', 9, 'kst'],
  ['australian central', 9.5, 'acst', 'acdt'],
  ['australian eastern', 10, 'aest', 'aedt'],
  ['chamorro', 10, 'chst'],
  ['new zealand', 12, 'nzst', 'nzdt'],
];

/** Names that mean whatever a region's clocks show. */
const REGIONS: readonly (readonly [RegExp, string])[] = [
  [/^(?:et|eastern(?: time)?)$/i, 'America/New_York'],
  [/^(?:ct|central(?: time)?)$/i, 'America/Chicago'],
  [/^mountain(?: time)?$/i, 'America/Denver'],
  [/^(?:pt|pacific(?: time)?)$/i, 'America/Los_Angeles'],
  [/^uk time$/i, 'Europe/London'],
  [/^central european time$/i, 'Europe/Brussels'],
  [/^(?:msk|moscow(?: standard)? time)$/i, 'Europe/Moscow'],
];

/** One thing that a name can stand for. */
export interface NamedOffset {
  readonly offset: number;
  /** Whether the clocks that go by this name leave it for part of the year. */
  readonly isSeasonal: boolean;
}

/** Each offset that an abbreviation such as `CET`, or a name such as `Japan Standard Time`, stands for. */
export function offsetsNamed(text: string): NamedOffset[] {
  const wanted = text.toLowerCase().replace(/ (?:summer|daylight savings?) time$/, ' daylight time');
  return ZONES.flatMap(([name, hours, standard, summer]) => {
    const isStandard = [standard, `${name} standard time`, !summer && `${name} time`].includes(wanted);
    const isSummer = !!summer && [summer, `${name} daylight time`].includes(wanted);
    return isStandard || isSummer ? { offset: (hours + +isSummer) * HOUR, isSeasonal: !!summer } : [];
  });
}

/** The IANA name of the region that a name such as `ET` stands for. */
export function regionNamed(text: string): string | undefined {
  return REGIONS.find(([pattern]) => pattern.test(text))?.[1];
}
