import { dailyAt } from '../../src/time/daily-at.js';
import { parseMoment } from '../../src/time/moment.js';
import { readJsonLines } from '../support/read-lines.js';

for (const [file, count] of [
  ['daily-times.jsonl', 132],
  ['daily-times-more.jsonl', 420],
]) {
  describe(`the daily runs that java.time gives in ${file}`, () => {
    let cases;

    beforeAll(async () => {
      cases = await readJsonLines(`spec/conformance/${file}`);
    });

    function expectRecordedRuns(createNext) {
      expect(cases.length).toBe(count);
      for (const { timeZone, time, after, runs } of cases) {
        const next = createNext(time, timeZone);
        let last = Date.parse(after);
        expect(runs.map(() => new Date((last = next(last)))))
          .withContext(`${time} in ${timeZone} after ${after}`)
          .toEqual(runs.map((run) => new Date(run)));
      }
    }

    it('are those of dailyAt', () => {
      expectRecordedRuns((time, timeZone) => {
        const schedule = dailyAt(time, { timeZone });
        return (after) => schedule.nextRun(new Date(after)).getTime();
      });
    });

    it('are those of a time of day given as a moment', () => {
      expectRecordedRuns(parseMoment);
    });
  });
}
