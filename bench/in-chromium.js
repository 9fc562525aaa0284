import { buildSync } from 'esbuild';
import { chromium } from 'playwright-core';
import { findChromium } from '../scripts/find-chromium.js';

/** Runs the rows in a headless page, where the target is to be ahead, or as near as in Node if that is less. */
export async function inChromium(settings) {
  const contents = `
    import { compare, lateness } from './bench/compare.js';
    import { rows } from './bench/rows.js';
    globalThis.bench = async (settings) => [
      ...(await compare(rows.filter(({ name }) => name.includes(settings.only)), settings, (target) => Math.min(target, 1))),
      '',
      ...(settings.only ? [] : await lateness(settings.ticks)),
    ];`;
  const { outputFiles } = buildSync({ stdin: { contents, resolveDir: '.' }, bundle: true, write: false });
  const { executablePath, args, env } = await findChromium();
  const browser = await chromium.launch({
    executablePath,
    args: [...args, '--js-flags=--expose-gc'],
    env: { ...process.env, ...env },
  });
  try {
    const page = await browser.newPage();
    await page.addScriptTag({ content: outputFiles[0].text });
    return [
      `## Chromium ${browser.version()}`,
      '',
      ...(await page.evaluate((given) => globalThis.bench(given), settings)),
    ];
  } finally {
    await browser.close();
  }
}
