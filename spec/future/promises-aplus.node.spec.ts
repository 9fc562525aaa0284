import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

describe('a future', () => {
  it('passes all 872 tests of the Promises/A+ suite', async () => {
    const program = fileURLToPath(new URL('promises-aplus-process.js', import.meta.url));
    const { stdout } = await promisify(execFile)(process.execPath, [program], { timeout: 240_000 });
    expect(JSON.parse(stdout)).toEqual({ passed: 872, failures: [] });
  }, 300_000);
});
