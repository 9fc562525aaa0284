import { Chronometer, FutureAction, submit } from 'rx-futures';
import { map, scan } from 'rxjs';
import { api, json } from '../../page/server.js';

export type Poll = FutureAction<{ busy: number }, number>;
export type Reading = { percent: number; at: number };

export function startPoll(duration: number): Poll {
  const poll = FutureAction.every(
    { seconds: 1 },
    ({ getArgument }) => {
      const url = api('cpu', { duration: getArgument() });
      const response = submit(({ signal }) =>
        fetch(url, { signal }),
      );
      // The headers come at once, and then the body stalls.
      return response.map(json<{ busy: number }>);
    },
    { argument: duration },
  );
  return new Chronometer().execute(poll.after(0));
}

export const readingsOf = (poll: Poll) =>
  poll.results$.pipe(
    map(({ busy }) => ({ percent: busy * 100, at: Date.now() })),
    scan((all: Reading[], next) => [...all.slice(-30), next], []),
  );

// Ends the schedule, hangs up on the body, completes the stream.
export const cancel = (poll: Poll) => poll.cancel();
