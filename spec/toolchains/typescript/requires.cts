import { Chronometer, ConcurrencyLimiter, FutureAction, submit } from 'rx-futures';

// Declarations are on, so each of these inferred types must have a name that a user's package can publish.
export const limiter = new ConcurrencyLimiter({ maxConcurrency: 2 });
export const action = new Chronometer().execute(FutureAction.every({ seconds: 1 }, () => 1));
export const status = submit(({ signal }) => fetch('/', { signal })).map((response) => response.status);

// @ts-expect-error The types are really there, and not `any`.
status.map((code: string) => code);
