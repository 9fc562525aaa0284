import { serve } from './server.js';

// The answers are slow, so that the queue and the aborted requests can be seen.
const server = await serve({
  folder: 'dist/browser',
  port: 4200,
  hold: ({ answer }) => setTimeout(answer, 400),
});
console.log(`The demo is at http://127.0.0.1:${server.address().port}/`);
