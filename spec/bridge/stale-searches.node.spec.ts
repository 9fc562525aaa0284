import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:http';
import { lastValueFrom, Subject, switchMap, toArray } from 'rxjs';
import { deferFuture, submit } from '../../src/index.js';

const QUERIES = ['r', 'rx', 'rxj', 'rxjs', 'rxjs7'];

describe('five searches through switchMap, against a real server,', () => {
  let server, origin, events, responses, aborted;

  // The server holds every request open until the spec answers it.
  beforeEach(async () => {
    [events, responses, aborted] = [new EventEmitter(), [], []];
    server = createServer((request, response) => {
      responses.push(response);
      response.on('close', () => {
        if (!response.writableEnded) aborted.push(request.url.slice(1));
        events.emit('closed');
      });
      events.emit('arrived');
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    origin = `http://127.0.0.1:${server.address().port}`;
  });

  afterEach(async () => {
    const closed = once(server.close(), 'close');
    server.closeAllConnections();
    await closed;
  });

  const search = async (query, signal) => (await fetch(`${origin}/${query}`, { signal })).text();

  for (const [name, project] of Object.entries({
    submit: (query) => submit(({ signal }) => search(query, signal)),
    'a derived future': (query) => submit(({ signal }) => search(query, signal)).map((text) => text.trim()),
    deferFuture: (query) => deferFuture(({ signal }) => search(query, signal)),
  })) {
    it(`make it see four aborts with ${name}, and give the last answer`, async () => {
      const queries = new Subject();
      const answers = lastValueFrom(queries.pipe(switchMap(project), toArray()));
      for (const query of QUERIES) {
        queries.next(query);
        await once(events, 'arrived');
      }
      queries.complete();
      while (aborted.length < 4) await once(events, 'closed');
      responses[4].end('found');
      expect(await answers).toEqual(['found']);
      expect(aborted.sort()).toEqual(QUERIES.slice(0, 4));
    }, 60_000);
  }
});
