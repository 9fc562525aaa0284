import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';

/**
 * Finds Chromium: at CHROME_BIN, else in the usual places, else the one packaged in node_modules.
 * The result suits Playwright as it is: `chromium.launch(await findChromium())`.
 */
export async function findChromium() {
  const chosen = process.env.CHROME_BIN;
  if (chosen && !existsSync(chosen)) throw new Error(`CHROME_BIN is ${chosen}, which does not exist`);
  const executablePath = chosen || usualPlaces().find((place) => existsSync(place));
  if (!executablePath) return packagedChromium();
  // Chromium refuses to start its sandbox as root.
  return { executablePath, args: process.getuid?.() === 0 ? ['--no-sandbox'] : [], env: { ...process.env } };
}

function usualPlaces() {
  const within = (folders, files) =>
    files.flatMap((file) => folders.filter(Boolean).map((folder) => join(folder, file)));
  const { LOCALAPPDATA, PATH = '', PROGRAMFILES } = process.env;
  switch (process.platform) {
    case 'darwin':
      return within(
        ['/Applications', join(homedir(), 'Applications')],
        ['Google Chrome', 'Chromium', 'Microsoft Edge'].map((name) => `${name}.app/Contents/MacOS/${name}`),
      );
    case 'win32':
      return within(
        [PROGRAMFILES, process.env['PROGRAMFILES(X86)'], LOCALAPPDATA],
        [
          'Google/Chrome/Application/chrome.exe',
          'Chromium/Application/chrome.exe',
          'Microsoft/Edge/Application/msedge.exe',
        ],
      );
    default:
      return within(PATH.split(delimiter), [
        'google-chrome',
        'google-chrome-stable',
        'chromium',
        'chromium-browser',
      ]);
  }
}

function packagedChromium() {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new Error('Found no Chrome, Chromium or Edge. Install one, or set CHROME_BIN to its executable.');
  }
  const archives = join(dirname(createRequire(import.meta.url).resolve('@sparticuz/chromium')), '../../bin');
  const folder = join(archives, 'unpacked');
  if (!existsSync(folder)) unpack(archives, folder);
  const executablePath = join(folder, 'chromium');
  const env = { ...process.env };
  if (spawnSync(executablePath, ['--version']).status !== 0) {
    // The system lacks the nss libraries, of which the package has a copy.
    env.LD_LIBRARY_PATH = [join(folder, 'lib'), env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter);
  }
  return { executablePath, args: process.getuid() === 0 ? ['--no-sandbox'] : [], env };
}

// The package's own unpacking uses fixed names in the temporary folder, where two users or two runs collide.
// Here the folder appears under its final name only once it is complete.
function unpack(archives, folder) {
  const decompress = (name) => brotliDecompressSync(readFileSync(join(archives, `${name}.br`)));
  const staging = `${folder}-${process.pid}`;
  mkdirSync(staging, { recursive: true });
  try {
    writeFileSync(join(staging, 'chromium'), decompress('chromium'), { mode: 0o755 });
    for (const name of ['swiftshader.tar', 'al2023.tar']) {
      execFileSync('tar', ['-xf', '-', '-C', staging], { input: decompress(name) });
    }
    renameSync(staging, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}
