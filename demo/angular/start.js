import { serve } from './server.js';

let searches = 0;

// The answers are slow, and every fourth search is refused, so that the queue, aborts and retries can be seen.
const server = await serve({
  folder: 'dist/browser',
  port: 4200,
  hold: ({ url, response, answer }) =>
    url.pathname === '/api/zones' && ++searches % 4 === 0
      ? response.writeHead(503, { 'retry-after': '1' }).end()
      : setTimeout(answer, 400),
});
console.log(`The demo is at http://127.0.0.1:${server.address().port}/`);
