import fc from 'fast-check';

/** A place in a text, how many characters are lost there, and which one of `characters`, if any, is put in. */
export const typo = (characters) => fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom('', ...characters));

export function mistype(text, [place, cut, added]) {
  const at = place % (text.length + 1);
  return text.slice(0, at) + added + text.slice(at + cut);
}
