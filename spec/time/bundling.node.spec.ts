import { build } from 'esbuild';

/** The files of src/time that put code into the bundle of a user who imports `names` from `entry`. */
async function bundledFor(names, entry = './src/index.ts') {
  const { metafile } = await build({
    stdin: { contents: `export { ${names} } from '${entry}';`, resolveDir: '.' },
    bundle: true,
    format: 'esm',
    external: ['rxjs'],
    metafile: true,
    write: false,
  });
  return Object.entries(Object.values(metafile.outputs)[0].inputs)
    .filter(([path, { bytesInOutput }]) => path.startsWith('src/time/') && bytesInOutput > 0)
    .map(([path]) => path.slice('src/time/'.length, -'.ts'.length))
    .sort();
}

describe('a bundle', () => {
  const TIMEOUT = 60_000;

  it(
    'of everything but the functions that read text has none of the parsing',
    async () => {
      // A Chronometer executes a FutureAction, whose factories read moments.
      const readers = ['Chronometer', 'dailyAt', 'FutureAction', 'parseDuration', 'startAt'];
      const others = Object.keys(await import('../../src/index.js')).filter(
        (name) => !readers.includes(name),
      );
      expect(others).toEqual(jasmine.arrayContaining(['submit', 'waitFor', 'repeatOn', 'ScheduledExecutor']));
      const files = await bundledFor(others);
      expect(files).toContain('duration');
      // Retrying reads the dates of HTTP.
      expect(['calendar', 'duration', 'epoch-time', 'http-date', 'schedule']).toEqual(
        jasmine.arrayContaining(files),
      );
    },
    TIMEOUT,
  );

  it(
    'of plain timed work has only the check of durations',
    async () => {
      expect(await bundledFor('submit, waitFor, repeatEvery, ConcurrencyLimiter, ScheduledExecutor')).toEqual(
        ['duration'],
      );
    },
    TIMEOUT,
  );

  it(
    'of parseDuration or of the dates of HTTP has nothing about moments',
    async () => {
      expect(await bundledFor('parseDuration')).toEqual([
        'duration',
        'parse-duration',
        'text/amount-text',
        'text/scanner',
      ]);
      expect(await bundledFor('parseHttpDate', './src/time/http-date.ts')).toEqual(['calendar', 'http-date']);
    },
    TIMEOUT,
  );

  it(
    'of startAt has the parsing',
    async () => {
      expect(await bundledFor('startAt')).toContain('text/moment-text');
    },
    TIMEOUT,
  );
});
