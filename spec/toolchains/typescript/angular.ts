import { waitFor } from 'rx-futures';
import { futureSignal, injectChronometer } from 'rx-futures/angular';

export const chronometer = injectChronometer();
export const outcome = futureSignal(waitFor(1, () => 'done'));

// @ts-expect-error A promise is no future.
futureSignal(Promise.resolve());
