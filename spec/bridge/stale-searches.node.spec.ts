import { EventEmitter, once } from 'node:events';
import { lastValueFrom, Subject, switchMap, toArray } from 'rxjs';
import { deferFuture, submit } from '../../src/index.js';
import { startServer } from '../support/loopback-server.js';

const QUERIES = ['r', 'rx', 'rxj', 'rxjs', 'rxjs7'];

describe('five searches through switchMap, against a real server,', () => {
  let server, events, responses, aborted;

  // The server holds every request open until the spec answers it.
  beforeEach(async () => {
    [events, responses, aborted] = [new EventEmitter(), [], []];
    server = await startServer((request, response) => {
      responses.push(response);
      response.on('close', () => {
        if (!response.writableEnded) aborted.push(request.url.slice(1));
        events.emit('closed');
      });
      events.emit('arrived');
    });
  });

  afterEach(() => server.close());

  const search = async (query, signal) => (await fetch(`${server.origin}/${query}`, { signal })).text();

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
