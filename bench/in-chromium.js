import { buildSync } from 'esbuild';
import { chromium } from 'playwright-core';
import { findChromium } from '../scripts/find-chromium.js';

/** Runs the rows in a headless page, after the same warm-up as in Node. */
export async function inChromium(settings) {
  const contents = `
    import { compare, lateness } from './bench/compare.js';
    import { named, rows } from './bench/rows.js';
    import { warmUp } from './bench/warm-up.js';
    globalThis.bench = async (settings) => {
      await warmUp(settings.warmUp);
      const table = await compare(named(rows, settings.only), settings);
      return settings.only ? table : [...table, '', ...(await lateness(settings.ticks))];
    };`;
  const { outputFiles } = buildSync({ stdin: { contents, resolveDir: '.' }, bundle: true, write: false });
  const { executablePath, args, env } = await findChromium();
  const browser = await chromium.launch({
    executablePath,
    args: [...args, '--js-flags=--expose-gc'],
    env: { ...process.env, ...env },
  });
  try {
    const page = await browser.newPage();
    const uncaught = [];
    page.on('pageerror', (error) => uncaught.push(error));
    await page.addScriptTag({ content: outputFiles[0].text });
    const lines = await page.evaluate((given) => globalThis.bench(given), settings);
    if (uncaught.length > 0) throw uncaught[0];
    return [`## Chromium ${browser.version()}`, '', ...lines];
  } finally {
    await browser.close();
  }
}
