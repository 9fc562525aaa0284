import '@angular/compiler';
import { FetchBackend, HttpBackend, provideHttpClient, withFetch } from '@angular/common/http';
import { Component, createEnvironmentInjector, inject, runInInjectionContext } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { INITIAL_CONFIG, platformServer, provideServerRendering } from '@angular/platform-server';

let platformRef;

export function destroyApplication() {
  platformRef?.destroy();
  platformRef = undefined;
}

/** Makes something in an application whose requests go to `server`. Its injector can be destroyed by itself. */
export async function inApplication(server, make, providers = [provideHttpClient()]) {
  const toServer = (backend = inject(FetchBackend)) => ({
    handle: (request) => backend.handle(request.clone({ url: server.addressOf(request.url) })),
  });
  const Root = Component({ selector: 'app-root', template: '' })(class {});
  const config = { document: '<app-root></app-root>', url: server.addressOf('/') };
  platformRef = platformServer([{ provide: INITIAL_CONFIG, useValue: config }]);
  const backend = [provideHttpClient(withFetch()), providers, { provide: HttpBackend, useFactory: toServer }];
  const options = { providers: [provideServerRendering(), backend] };
  const application = await bootstrapApplication(Root, options, { platformRef });
  const injector = createEnvironmentInjector([], application.injector);
  return { made: runInInjectionContext(injector, make), destroy: () => injector.destroy() };
}
