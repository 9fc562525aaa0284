import '@angular/compiler';
import { FetchBackend, HttpBackend, HttpClient, provideHttpClient, withFetch } from '@angular/common/http';
import { Component, createEnvironmentInjector, inject, runInInjectionContext } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { INITIAL_CONFIG, platformServer, provideServerRendering } from '@angular/platform-server';
import { itsExample } from './manual.js';

describe('The manual on Angular', () => {
  let platformRef;
  afterEach(() => platformRef.destroy());

  /** Makes something in an application whose requests go to `server`. Its injector can be destroyed by itself. */
  async function inApplication(server, make, providers = [provideHttpClient()]) {
    const toServer = (backend = inject(FetchBackend)) => ({
      handle: (request) => backend.handle(request.clone({ url: server.addressOf(request.url) })),
    });
    const Root = Component({ selector: 'app-root', template: '' })(class {});
    const config = { document: '<app-root></app-root>', url: server.addressOf('/') };
    platformRef = platformServer([{ provide: INITIAL_CONFIG, useValue: config }]);
    const backend = [
      provideHttpClient(withFetch()),
      providers,
      { provide: HttpBackend, useFactory: toServer },
    ];
    const options = { providers: [provideServerRendering(), backend] };
    const application = await bootstrapApplication(Root, options, { platformRef });
    const injector = createEnvironmentInjector([], application.injector);
    return { made: runInInjectionContext(injector, make), destroy: () => injector.destroy() };
  }

  const abortedOnDestroy =
    (make) =>
    async ({ server, start }) => {
      const { names } = await start();
      const { destroy } = await inApplication(server, () => make(names));
      const request = await server.next();
      await request.stall();
      destroy();
      expect(await request.ending).toBe('aborted');
    };

  itsExample(
    'greeting',
    'destroying it aborts the request',
    abortedOnDestroy(({ Greeting }) => new Greeting()),
  );
  itsExample(
    'report',
    'destroying it aborts the request',
    abortedOnDestroy(({ Report }) => new Report().build()),
  );
  itsExample(
    'price',
    'destroying it aborts a request in flight',
    abortedOnDestroy(({ Price }) => new Price()),
  );

  itsExample('city-search', 'a new query aborts the request', async ({ server, start }) => {
    const { names } = await start();
    const { made: search } = await inApplication(server, () => new names.CitySearch());
    search.query.set('Os');
    const stale = await server.next();
    search.query.set('Oslo');
    expect([stale.url, await stale.ending, (await server.next()).url]).toEqual([
      '/api/cities?query=Os',
      'aborted',
      '/api/cities?query=Oslo',
    ]);
  });

  itsExample('tiles', 'a request holds its slot until it ends or is aborted', async ({ server, start }) => {
    const { names } = await start();
    const { made: http } = await inApplication(server, () => inject(HttpClient), names.providers);
    const tiles = [0, 1, 2, 3, 4].map((tile) => http.get(`/tiles/${tile}`).subscribe());
    const running = [await server.next(), await server.next(), await server.next(), await server.next()];
    const first = running.find(({ url }) => url === '/tiles/0');
    await first.stall();
    expect(server.requests.length).toBe(4);
    tiles[0].unsubscribe();
    expect([await first.ending, (await server.next()).url]).toEqual(['aborted', '/tiles/4']);
    for (const tile of tiles) tile.unsubscribe();
  });
});
