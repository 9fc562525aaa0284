import type { Scanner } from './scanner.js';

const GROUPED_DIGITS = /^[1-9]\d{0,2}(?:(?:,\d{3}){2,}|,\d{3}(?=\.)|(?:[ _]\d{3})+)(?:\.\d+)?(?!\d)/;
const DIGITS = /^(?:\d+(?:[.,]\d+)?|\.\d+)/;

const ONES =
  'zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen';
const TENS = 'twenty thirty forty fifty sixty seventy eighty ninety';

/** Each fraction, with its decimals. "An hour" may follow, as in "half an hour". */
const FRACTIONS: readonly (readonly [RegExp, string])[] = [
  [/^ ?(?:and )?(?:(?:(?:a|one)[ -])?half\b|1\/2(?!\d)|½)(?:(?: of)? an?\b)?/i, '.5'],
  [/^ ?(?:and )?(?:(?:(?:a|one)[ -])?quarter(?= (?:of|an|h))|1\/4(?!\d)|¼)(?:(?: of)? an?\b)?/i, '.25'],
  [/^ ?(?:and )?(?:three[ -]quarters(?= (?:of|an|h))|3\/4(?!\d)|¾)(?:(?: of)? an?\b)?/i, '.75'],
];

/** Takes the amount that comes next, in figures or in words below a hundred, and returns it in decimal digits. */
export function takeAmount(scanner: Scanner): string {
  const fraction = takeFraction(scanner);
  if (fraction) return fraction;
  const amount = takeWords(scanner) ?? takeFigures(scanner);
  // "Two half hours" are not two and a half.
  const canHaveFraction = /^\d+$/.test(amount) && /^ ?(?:and |[\d¼-¾])/i.test(scanner.rest);
  return canHaveFraction ? amount + takeFraction(scanner) : amount;
}

function takeFraction(scanner: Scanner): string {
  return FRACTIONS.find(([pattern]) => scanner.take(pattern))?.[1] ?? '';
}

function takeWords(scanner: Scanner): string | undefined {
  if (scanner.take(/^an?(?= )/i)) return '1';
  const takeOneOf = (words: string[], joint = ''): number =>
    words.findIndex((word) => scanner.take(new RegExp(`^${joint}${word}\\b`, 'i')));
  const tens = takeOneOf(TENS.split(' '));
  const ones = tens < 0 ? takeOneOf(ONES.split(' ')) : takeOneOf(ONES.split(' ', 10), '[ -]');
  if (tens >= 0) return `${tens + 2}${Math.max(ones, 0)}`;
  return ones < 0 ? undefined : `${ones}`;
}

function takeFigures(scanner: Scanner): string {
  const grouped = scanner.take(GROUPED_DIGITS);
  if (grouped) return grouped[0].replace(/[, _]/g, '');
  const [digits] = scanner.take(DIGITS) ?? scanner.failToRead();
  if (/^[1-9]\d{0,2},\d{3}$/.test(digits)) {
    scanner.failToRead(`the comma of ${digits} is ambiguous: it could mark thousands or a fraction`);
  }
  return digits;
}
