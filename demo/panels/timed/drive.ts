import { type Action, Chronometer, FutureAction } from 'rx-futures';

export type Timed = FutureAction<string, string>;

export const chronometer = new Chronometer();

const say = (action: Action<string>) => action.getArgument();

const factories: Record<string, (when: string) => Timed> = {
  in: (when) => FutureAction.in({ seconds: Number(when) }, say),
  every: (when) =>
    FutureAction.every({ seconds: Number(when) }, say),
  at: (when) => FutureAction.at(when, say),
  alwaysAt: (when) => FutureAction.alwaysAt(when, say),
};

export function add(kind: string, when: string, word: string) {
  return chronometer.execute(factories[kind](when).with(word));
}

// An action can be steered while it is under way.
export const steer = (action: Timed) => ({
  setCount: (count: number) => action.setCount(count),
  setArgument: (word: string) => action.with(word),
  cancel: () => action.cancel(),
});

// Freezes the time and cancels every action.
export const stop = () => chronometer.stop();
