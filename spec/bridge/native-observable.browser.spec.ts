import { EmptyError, firstValueFrom } from 'rxjs';
import {
  allAsList,
  deferFuture,
  firstSettled,
  immediateFuture,
  submit,
  toFuture,
  toPromise,
} from '../../src/index.js';

const Native = globalThis.Observable;

/** A native Observable that the spec drives. */
function driven() {
  const drive = { subscriber: undefined, teardowns: 0, source: undefined };
  drive.source = new Native((subscriber) => {
    drive.subscriber = subscriber;
    subscriber.addTeardown(() => drive.teardowns++);
  });
  return drive;
}

const USES = {
  toFuture: (source, signal) => toFuture(source, { signal }),
  toPromise: (source, signal) => toPromise(source, { signal }),
  deferFuture: (source, signal) =>
    toPromise(
      deferFuture(() => source),
      { signal },
    ),
  'a task': (source, signal) => submit(() => source, { signal }),
  flatMap: (source, signal) =>
    toFuture(
      immediateFuture(1).flatMap(() => source),
      { signal },
    ),
  allAsList: (source, signal) => allAsList([source], { signal }).map(([value]) => value),
  firstSettled: (source, signal) => firstSettled([source], { signal }),
};

if (Native) {
  describe("the browser's own Observable", () => {
    for (const [name, use] of Object.entries(USES)) {
      describe(`in ${name}`, () => {
        it('gives its last value', async () => {
          expect(await use(Native.from([1, 2, 3]))).toBe(3);
        });

        it('may come from an iframe', async () => {
          const frame = document.body.appendChild(document.createElement('iframe'));
          const source = frame.contentWindow.Observable.from([1, 2, 3]);
          expect([source instanceof Native, await use(source)]).toEqual([false, 3]);
          frame.remove();
        });

        it('gives EmptyError if it has none', async () => {
          await expectAsync(use(Native.from([]))).toBeRejectedWith(jasmine.any(EmptyError));
        });

        it('gives its error', async () => {
          const drive = driven();
          const result = use(drive.source);
          drive.subscriber.error('broken');
          await expectAsync(result).toBeRejectedWith('broken');
        });

        it('is unsubscribed from on a cancellation', async () => {
          const drive = driven();
          const controller = new AbortController();
          const result = use(drive.source, controller.signal);
          expect(drive.teardowns).toBe(0);
          controller.abort();
          expect([drive.teardowns, drive.subscriber.active]).toEqual([1, false]);
          await expectAsync(result).toBeRejected();
        });
      });
    }

    it('is subscribed to when an async task returns it', async () => {
      expect(await firstValueFrom(deferFuture(async () => Native.from([1, 2])))).toBe(2);
    });

    it('makes a future of an event', () => {
      const target = new EventTarget();
      const event = new Event('ready');
      const future = toFuture(target.when('ready').take(1));
      target.dispatchEvent(event);
      expect(future.resultNow()).toBe(event);
    });

    it('is not mistaken for a client that merely has a subscribe method', () => {
      const client = { subscribe: () => fail('The client was subscribed to') };
      expect(submit(() => client).resultNow()).toBe(client);
    });
  });
}
