import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

const dist = 'node_modules/rx-futures/dist';
const built = readdirSync(dist, { recursive: true }).filter((file) => /\.(js|d\.ts)$/.test(file));
assert.ok(built.length > 0);

for (const file of built.map((name) => join(dist, name))) {
  const text = readFileSync(file, 'utf8');
  // Such a file declares nothing itself.
  if (/^export \* from '.*\/cjs\/.*';\n$/.test(text)) continue;
  const [, map] = text.match(/^\/\/# sourceMappingURL=(.+)$/m) ?? assert.fail(`${file} has no map`);
  const [source] = JSON.parse(readFileSync(resolve(dirname(file), map), 'utf8')).sources;
  assert.ok(existsSync(resolve(dirname(file), source)), `${file} maps to ${source}, which is missing`);
}
