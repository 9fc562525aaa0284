import ts from 'typescript';

/**
 * What users can import: the subpath, which is also the folder under src/, and whether its types name a package
 * that is only an ES module. After a change here, `npm run build -- --update` rewrites package.json.
 */
const list = [
  { subpath: '.' },
  { subpath: './testing' },
  { subpath: './worker' },
  { subpath: './redis' },
  { subpath: './angular', hasEsmOnlyPeer: true },
];

/** Each entry point with the name that users import, its source, and the files built from that. */
export const entryPoints = list.map((entry) => {
  const folder = entry.subpath.slice(1);
  return {
    ...entry,
    specifier: `rx-futures${folder}`,
    source: `./src${folder}/index.ts`,
    esm: `./dist${folder}/index.js`,
    esmTypes: `./dist${folder}/index.d.ts`,
    commonJs: `./dist/cjs${folder}/index.js`,
    types: `./dist/cjs${folder}/index.d.ts`,
  };
});

/** The names of the entry points that need nothing but rxjs. */
export const standaloneSpecifiers = entryPoints
  .filter(({ hasEsmOnlyPeer }) => !hasEsmOnlyPeer)
  .map(({ specifier }) => specifier);

// Whatever can `require` an ES module is given one, so that a program has one copy, which a bundler can shake.
// That is Node by `module-sync` and bundlers by `module`. Older Bun and Cloudflare's bundler use neither.
const canRequireEsm = ['module', 'module-sync', 'bun', 'workerd'];

/** The fields of package.json that lead to the entry points. */
export function manifestFields() {
  const [main, ...others] = entryPoints;
  const conditions = ({ esm, esmTypes, commonJs, types }) => ({
    require: { types, ...Object.fromEntries(canRequireEsm.map((name) => [name, esm])), default: commonJs },
    default: { types: esmTypes, default: esm },
  });
  return {
    main: main.commonJs,
    types: main.types,
    // TypeScript's `node10` resolution does not read `exports`.
    typesVersions: {
      '*': Object.fromEntries(others.map(({ subpath, types }) => [subpath.slice(2), [types]])),
    },
    exports: {
      ...Object.fromEntries(entryPoints.map((entry) => [entry.subpath, conditions(entry)])),
      './package.json': './package.json',
    },
  };
}

/** The TypeScript symbols, of values and of types, that the built entry points export. */
export function readExports() {
  const program = ts.createProgram(
    entryPoints.map(({ types }) => types),
    { module: ts.ModuleKind.NodeNext, types: [] },
  );
  const checker = program.getTypeChecker();
  return entryPoints.flatMap(({ specifier, types }) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(types))).map((symbol) => ({
      specifier,
      name: symbol.name,
      symbol: symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
      checker,
    })),
  );
}
