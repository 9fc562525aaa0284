// Reports the coverage of src/ that `npm test -- --coverage` recorded, and holds its branches to a minimum.
import { existsSync, readFileSync } from 'node:fs';
import libCoverage from 'istanbul-lib-coverage';
import libReport from 'istanbul-lib-report';
import reports from 'istanbul-reports';
import { coverageFile } from './test/coverage.js';

const minimumPercent = 95;

if (!existsSync(coverageFile))
  throw new Error('No coverage is recorded. Run `npm test -- --coverage` first.');
const coverageMap = libCoverage.createCoverageMap(JSON.parse(readFileSync(coverageFile, 'utf8')));
const context = libReport.createContext({ dir: 'coverage', coverageMap });
reports.create('text', { skipFull: true, maxCols: 120 }).execute(context);
reports.create('html').execute(context);

const { covered, total, pct } = coverageMap.getCoverageSummary().branches;
console.log(
  `${covered} of ${total} branches ran: ${pct}%, of at least ${minimumPercent}%. See coverage/index.html.`,
);
if (!(total > 0 && pct >= minimumPercent)) process.exitCode = 1;
