import { delimiter, join, resolve } from 'node:path';
import { findChromium } from '../find-chromium.js';

const quiet = {
  CI: 'true',
  DO_NOT_TRACK: '1',
  DENO_NO_UPDATE_CHECK: '1',
  NG_CLI_ANALYTICS: 'false',
  NO_COLOR: '1',
  OPENCOLLECTIVE_HIDE: '1',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_update_notifier: 'false',
};

/** The environment for a row's command in the project at `folder`. `nodeFolder` holds a Node to put first. */
export async function environmentFor({ inChromium }, folder, nodeFolder) {
  const chromium = inChromium ? await findChromium() : undefined;
  // `npm run` puts the checkout's own tools on the path, where they could stand in for one that a project lacks.
  const inherited = process.env.PATH.split(delimiter).filter((path) => path !== resolve('node_modules/.bin'));
  return {
    ...process.env,
    ...(chromium && {
      ...chromium.env,
      CHROME_BIN: chromium.executablePath,
      CHROME_FLAGS: chromium.args.join(' '),
    }),
    ...quiet,
    PATH: [nodeFolder, join(folder, 'node_modules/.bin'), ...inherited].filter(Boolean).join(delimiter),
  };
}
