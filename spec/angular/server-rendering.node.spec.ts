import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { startServer } from '../support/loopback-server.js';

const program = fileURLToPath(new URL('./rendered-on-server.js', import.meta.url));
const PATIENCE = 120_000;

describe('renderApplication', () => {
  let server;
  beforeEach(async () => {
    server = await startServer((request, response) =>
      response.setHeader('connection', 'close').end(request.url),
    );
  });
  afterEach(() => server.close());

  for (const [mode, preload] of Object.entries({ zoneless: [], 'with zone.js': ['--import=zone.js/node'] })) {
    it(
      `waits for tracked futures and no others, and then nothing keeps the process alive, ${mode}`,
      async () => {
        // This rejects unless the process ends by itself, and well.
        const { stdout, stderr } = await promisify(execFile)(
          process.execPath,
          [...preload, program, server.origin],
          { timeout: PATIENCE },
        );
        const paragraphs = [...stdout.matchAll(/<p id="(\w+)">(.*?)<\/p>/g)].map((match) => match.slice(1));
        expect(Object.fromEntries(paragraphs)).toEqual({
          zone: `${mode === 'with zone.js'}`,
          tracked: 'loaded',
          awaited: 'stored',
          untracked: 'pending',
          limited: '/a,/b,/c',
        });
        expect(stderr).toBe('');
      },
      2 * PATIENCE,
    );
  }
});
