import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const program = fileURLToPath(new URL('./rendered-on-server.js', import.meta.url));
const PATIENCE = 120_000;

describe('renderApplication', () => {
  let server;
  beforeEach(async () => {
    server = createServer((request, response) => response.setHeader('connection', 'close').end(request.url));
    await once(server.listen(0, '127.0.0.1'), 'listening');
  });
  afterEach(() => void server.close());

  for (const [mode, preload] of Object.entries({ zoneless: [], 'with zone.js': ['--import=zone.js/node'] })) {
    it(
      `waits for tracked futures and no others, and then nothing keeps the process alive, ${mode}`,
      async () => {
        const origin = `http://127.0.0.1:${server.address().port}`;
        // This rejects unless the process ends by itself, and well.
        const { stdout, stderr } = await promisify(execFile)(
          process.execPath,
          [...preload, program, origin],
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
