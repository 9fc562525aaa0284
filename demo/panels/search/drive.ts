import { submit } from 'rx-futures';
import { type Observable, switchMap } from 'rxjs';
import { search } from '../../page/server.js';

// switchMap ignores a stale promise, but cannot stop it.
export const withPromises = (typed: Observable<string>) =>
  typed.pipe(switchMap((text) => search(text, 'promise')));

// A future that nobody waits for aborts its signal.
export const withFutures = (typed: Observable<string>) =>
  typed.pipe(
    switchMap((text) =>
      submit(({ signal }) => search(text, 'future', signal)),
    ),
  );
