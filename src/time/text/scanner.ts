import { refuse, show } from '../../argument/refuse.js';

const LONGEST_TEXT = 200;

// Zero-width spaces and marks of direction, which come along when text is copied.
const INVISIBLE = /[\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069]/g;

// Typeset hyphens and the minus sign. A dash is not among them: "9:00–10:00" has no offset.
const HYPHENS = /[\u2010\u2011\u2212]/g;

// JSON and some readers of .env files leave these on.
const QUOTED = /^(["'])(.*)\1$/;

/** Reads the text of an argument from left to right, and words its refusals. */
export class Scanner {
  /** The whole text, with single plain spaces, plain hyphens and no quotes around it. */
  readonly text: string;
  /** What has not been taken yet. */
  rest: string;

  /**
   * Refuses overlong text before any pattern sees it.
   *
   * @param name - The parameter that `source` was given for.
   * @param kind - What it should be, with an example.
   */
  constructor(
    readonly source: string,
    private readonly name: string,
    private readonly kind: string,
  ) {
    if (source.length > LONGEST_TEXT) this.fail(`at most ${LONGEST_TEXT} characters long`);
    const plain = source.replace(INVISIBLE, '').replace(HYPHENS, '-').replace(/\s+/g, ' ').trim();
    this.text = this.rest = plain.replace(QUOTED, '$2').trim();
  }

  /** Takes what `pattern`, which starts with `^`, matches. A group that matched nothing is `undefined`. */
  take(pattern: RegExp): string[] | undefined {
    const match = pattern.exec(this.rest) ?? undefined;
    if (match) this.rest = this.rest.slice(match[0].length);
    return match;
  }

  /** Refuses the text for not being `expected`. */
  fail(expected: string): never {
    return refuse(this.name, expected, this.source, RangeError);
  }

  /** Refuses the text for not being of its kind, because of `reason` or else of what is left of it. */
  failToRead(reason?: string): never {
    if (this.rest && this.rest !== this.text) reason ??= `${show(this.rest.trim())} cannot be read`;
    return this.fail(reason ? `${this.kind} (${reason})` : this.kind);
  }
}
