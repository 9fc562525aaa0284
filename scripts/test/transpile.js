import { readFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { transformSync } from 'esbuild';

/** Turns a TypeScript file into JavaScript, the same way for every host, without checking its types. */
export async function transpile(file, { instrumented, sourcemap }) {
  const counted = instrumented && /^src[\\/]/.test(relative('.', file));
  const source = counted ? (await import('./coverage.js')).instrument(file).code : readFileSync(file, 'utf8');
  return transformSync(source, {
    loader: 'ts',
    target: 'es2022',
    sourcefile: resolve(file),
    sourcemap,
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false, experimentalDecorators: true } },
  });
}

/** The same, as a webpack loader. */
export default function loader() {
  const done = this.async();
  transpile(this.resourcePath, { ...this.getOptions(), sourcemap: true }).then(
    ({ code, map }) => done(null, code, JSON.parse(map)),
    (error) => done(Object.assign(error, { hideStack: true })),
  );
}
