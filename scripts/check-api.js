// Compares each built entry point with its report in api/, or with --update rewrites the report.
// Either way, it fails on a public name with no doc comment and on an internal member that shows.
import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import ts from 'typescript';
import { entryPoints, readExports } from './entry-points.js';

const problems = [];

mkdirSync('api', { recursive: true });
for (const { specifier, types } of entryPoints) {
  const configObject = ExtractorConfig.loadFile('api-extractor.json');
  configObject.mainEntryPointFilePath = resolve(types);
  configObject.apiReport.reportFileName = specifier.replace('/', '-');
  // The other entry points use the main one's types, and do not export them again.
  if (!specifier.includes('/'))
    configObject.messages.extractorMessageReporting['ae-forgotten-export'].logLevel = 'error';
  const config = ExtractorConfig.prepare({
    configObject,
    configObjectFullPath: resolve('api-extractor.json'),
    packageJsonFullPath: resolve('package.json'),
  });
  const { succeeded, apiReportChanged } = Extractor.invoke(config, {
    localBuild: process.argv.includes('--update'),
    printApiReportDiff: !process.argv.includes('--update'),
    messageCallback(message) {
      if (message.logLevel === 'info') message.handled = true;
    },
  });
  if (succeeded) continue;
  problems.push(
    apiReportChanged
      ? `${specifier} differs from its report in api/. If that is meant, run \`npm run api\` and commit.`
      : `${specifier} could not be analysed.`,
  );
}

// API Extractor would want a comment on every overload and override. The compiler shares one among them.
for (const { specifier, name, symbol, checker } of readExports()) {
  const check = (path, candidate) => {
    if (candidate.name.startsWith('_') && !candidate.name.startsWith('__@')) {
      problems.push(`${specifier}: ${path} is internal by its name, but is not marked @internal.`);
    } else if (candidate.getDocumentationComment(checker).length === 0) {
      problems.push(`${specifier}: ${path} has no doc comment.`);
    }
  };
  check(name, symbol);
  const members = symbol.declarations
    .flatMap((declaration) => declaration.members ?? [])
    .filter((member) => member.name && !(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private))
    .filter((member) => !ts.isPrivateIdentifier(member.name));
  for (const member of members)
    check(`${name}.${member.name.getText()}`, checker.getSymbolAtLocation(member.name));
}

for (const problem of new Set(problems)) console.error(problem);
if (problems.length > 0) process.exitCode = 1;
else
  console.log(
    `The reports of ${entryPoints.length} entry points are current, and every export is documented.`,
  );
