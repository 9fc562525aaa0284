import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };
const ZONES = Intl.supportedValuesOf('timeZone');

/** The answer to an API request, or `undefined` if there is none. */
function answerTo({ pathname, searchParams }) {
  const query = searchParams.get('query')?.toLowerCase().replaceAll(' ', '_');
  const timeZone = searchParams.get('zone');
  if (pathname === '/api/zones')
    return ZONES.filter((zone) => zone.toLowerCase().includes(query)).slice(0, 6);
  if (pathname === '/api/time' && ZONES.includes(timeZone))
    return new Date().toLocaleTimeString('en-GB', { timeZone });
}

/**
 * Serves the built application and its API, to this machine only. Each API request goes to `hold`, which
 * decides when it is answered.
 */
export async function serve({ folder, port, hold }) {
  const files = new Map(readdirSync(folder).map((name) => [`/${name}`, readFileSync(join(folder, name))]));
  const server = createServer((request, response) => {
    const url = URL.parse(request.url, 'http://127.0.0.1');
    const path = url?.pathname === '/' ? '/index.html' : url?.pathname;
    if (files.has(path))
      return response.writeHead(200, { 'content-type': TYPES[extname(path)] }).end(files.get(path));
    if (!url || answerTo(url) === undefined) return response.writeHead(404).end();
    const headers = { 'content-type': 'application/json', 'cache-control': 'no-store' };
    hold({
      url,
      response,
      answer: () => response.writeHead(200, headers).end(JSON.stringify(answerTo(url))),
    });
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return server;
}
