import { execFileSync } from 'node:child_process';
import { readJsonLines } from '../support/read-lines.js';

const urlOf = (file) => JSON.stringify(new URL(`../../src/time/${file}`, import.meta.url).href);

const PROGRAM = `
  import { readFileSync } from 'node:fs';
  import { dailyAt } from ${urlOf('daily-at.js')};
  import { parseMoment } from ${urlOf('moment.js')};
  const answer = ({ timeZone, time, after, runs }) => {
    const schedule = dailyAt(time, { timeZone });
    let last = new Date(after);
    return runs.map(() => (last = schedule.nextRun(last)).getTime());
  };
  const cases = JSON.parse(readFileSync(0, 'utf8'));
  const host = new Intl.DateTimeFormat().resolvedOptions().locale;
  const noon = new Date(parseMoment('2024-07-01 12:00', undefined)(0));
  const answers = cases.map(answer);
  const local = dailyAt('12:00');
  process.env.TZ = 'Asia/Tokyo';
  const moved = local.nextRun(new Date('2024-07-01T00:00Z'));
  console.log(JSON.stringify({ host, noon, answers, moved }));
`;

for (const [zone, locale, noon] of [
  ['America/New_York', 'ar_EG', '2024-07-01T16:00:00.000Z'],
  ['Australia/Lord_Howe', 'fa_IR', '2024-07-01T01:30:00.000Z'],
  ['Pacific/Apia', 'th_TH', '2024-06-30T23:00:00.000Z'],
  ['America/St_Johns', 'sv_SE', '2024-07-01T14:30:00.000Z'],
]) {
  describe(`on a host in ${zone} whose locale is ${locale}`, () => {
    let named, local, result;
    const runsOf = (cases) => cases.map(({ runs }) => runs.map((run) => Date.parse(run)));

    beforeAll(async () => {
      named = [
        ...(await readJsonLines('spec/conformance/daily-times.jsonl')),
        ...(await readJsonLines('spec/conformance/daily-times-more.jsonl')),
      ];
      local = named
        .filter(({ timeZone }) => timeZone === zone)
        .map((each) => ({ ...each, timeZone: undefined }));
      const output = execFileSync(process.execPath, ['--input-type=module', '--eval', PROGRAM], {
        env: { ...process.env, TZ: zone, LANG: `${locale}.UTF-8`, LC_ALL: `${locale}.UTF-8` },
        input: JSON.stringify([...named, ...local]),
        encoding: 'utf8',
      });
      result = JSON.parse(output);
    }, 60_000);

    it("daily runs in a named zone are still java.time's", () => {
      expect(result.host).toBe(locale.replace('_', '-'));
      expect(result.answers.slice(0, named.length)).toEqual(runsOf(named));
    });

    it("daily runs with no zone are java.time's for the host's zone", () => {
      expect(local.length).toBeGreaterThan(0);
      expect(result.answers.slice(named.length)).toEqual(runsOf(local));
    });

    it('a date and time with no zone is local', () => {
      expect(result.noon).toBe(noon);
    });

    it('a schedule with no zone follows the host into another zone', () => {
      expect(result.moved).toBe('2024-07-01T03:00:00.000Z');
    });
  });
}
