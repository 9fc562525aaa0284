// Fails if more than six files of src/ form one circle of value imports. Imports of types alone do not count.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import ts from 'typescript';
import { filesUnder } from './files.js';

const LARGEST_CIRCLE = 6;

/** The compiler drops the imports that name only types. */
function importsOf(file) {
  const compilerOptions = { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ES2022 };
  const { outputText } = ts.transpileModule(readFileSync(file, 'utf8'), { compilerOptions });
  return ts
    .preProcessFile(outputText)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => posix.join(posix.dirname(file), fileName).replace(/\.js$/, '.ts'));
}

const files = filesUnder('src').filter((file) => file.endsWith('.ts'));
const imports = new Map(files.map((file) => [file, importsOf(file)]));

function reachedFrom(file) {
  const reached = new Set([file]);
  for (const each of reached) for (const imported of imports.get(each)) reached.add(imported);
  return reached;
}

const reach = new Map(files.map((file) => [file, reachedFrom(file)]));
const circleOf = (file) => files.filter((other) => reach.get(file).has(other) && reach.get(other).has(file));
const [largest] = files.map(circleOf).sort((a, b) => b.length - a.length);

console.log(`The largest circle of value imports has ${largest.length} files: ${largest.join(', ')}`);
if (largest.length > LARGEST_CIRCLE) {
  console.error(`No circle may have more than ${LARGEST_CIRCLE}.`);
  process.exitCode = 1;
}
