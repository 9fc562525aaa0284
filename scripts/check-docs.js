// Compiles each ```ts block of the manual as a strict module of its own against the built package,
// and checks that the manual names every export.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import ts from 'typescript';
import { readExports } from './entry-points.js';
import { filesUnder, scratchFolder } from './files.js';

const pages = ['README.md', ...(existsSync('docs') ? filesUnder('docs') : [])]
  .filter((path) => path.endsWith('.md'))
  .map((path) => ({ path, text: readFileSync(path, 'utf8') }));

// The folder lies inside the package, so 'rx-futures' resolves through package.json's exports.
const folder = scratchFolder('examples');
const pageOfExample = new Map();
for (const { path, text } of pages) {
  for (const block of text.matchAll(/^[ \t]*```(?:ts|typescript)\b.*\r?\n([^]*?)^[ \t]*```/gm)) {
    const file = resolve(folder, `${pageOfExample.size}.ts`);
    // Blank lines in front give the code the line numbers that it has on its page.
    writeFileSync(file, '\n'.repeat(text.slice(0, block.index).split('\n').length) + block[1]);
    pageOfExample.set(file, path);
  }
}

const { options } = ts.convertCompilerOptionsFromJson(
  {
    strict: true,
    target: 'ES2022',
    lib: ['ES2022', 'DOM', 'DOM.Iterable'],
    types: ['jasmine', 'node'],
    module: 'nodenext',
    moduleDetection: 'force',
    skipLibCheck: true,
    noEmit: true,
  },
  '.',
);
const problems = ts.getPreEmitDiagnostics(ts.createProgram([...pageOfExample.keys()], options)).map(describe);

function describe({ file, start, messageText }) {
  const message = ts.flattenDiagnosticMessageText(messageText, '\n');
  if (!file) return message;
  const page = pageOfExample.get(resolve(file.fileName)) ?? file.fileName;
  return `${page}:${file.getLineAndCharacterOfPosition(start).line + 1}: ${message}`;
}

if (pageOfExample.size === 0) problems.push('The manual has no ```ts block.');

// Only code counts, because a name such as `submit` or `Clock` is also an ordinary word.
const code = pages.flatMap(({ text }) => text.match(/```[^]*?```|`[^`]+`/g) ?? []);
const named = new Set(code.join(' ').match(/[\w$]+/g));
const exported = readExports();
for (const { specifier, name } of exported) {
  if (!named.has(name)) problems.push(`${specifier} exports \`${name}\`, which the manual does not name.`);
}

for (const problem of problems) console.error(problem);
if (problems.length > 0) process.exitCode = 1;
else console.log(`${pageOfExample.size} examples compile, and all ${exported.length} exports are named.`);
