import { readJsonLines } from '../support/read-lines.js';
import { takeReports } from '../support/reports.js';
import { record } from './guava-program.js';

for (const [file, count] of [
  ['guava-futures.jsonl', 400],
  ['guava-futures-more.jsonl', 200],
]) {
  describe(`the programs recorded from Guava in ${file}`, () => {
    let programs;

    beforeAll(async () => {
      programs = await readJsonLines(`spec/conformance/${file}`);
    }, 60_000);

    async function expectEachProgram(check) {
      expect(programs.length).toBe(count);
      for (const [index, program] of programs.entries()) {
        const operations = program.map((step) => step.do);
        check(program, operations, `line ${index + 1}`);
      }
      // Failures that lose to an earlier outcome are a part of these programs.
      expect(await takeReports()).toEqual({ unobserved: [], suppressed: jasmine.any(Array), thrown: [] });
    }

    it('give the same results after every step', async () => {
      await expectEachProgram((program, operations, line) => {
        expect(record(operations)).withContext(line).toEqual(program);
      });
    }, 60_000);

    it('end the same when no future is looked at on the way', async () => {
      const summary = (steps) => ({
        returns: steps.map((step) => step.returns),
        states: Object.assign({}, ...steps.map((step) => step.then)),
      });
      await expectEachProgram((program, operations, line) => {
        const steps = record(operations, (index) => index === operations.length - 1);
        expect(summary(steps)).withContext(line).toEqual(summary(program));
      });
    }, 60_000);
  });
}
