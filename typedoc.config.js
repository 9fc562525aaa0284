import { entryPoints } from './scripts/entry-points.js';

export default {
  entryPoints: entryPoints.map(({ source }) => source),
  out: 'build/reference',
  readme: 'none',
  excludeInternal: true,
  excludeExternals: true,
  disableSources: true,
  validation: { notExported: false },
  treatValidationWarningsAsErrors: true,
};
