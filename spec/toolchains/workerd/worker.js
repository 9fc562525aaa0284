import * as library from 'rx-futures';
import required from './requires.cjs';

const { allAsList, Chronometer, ConcurrencyLimiter, FutureAction, submit, waitFor } = library;
const sharedLimiter = new ConcurrencyLimiter({ maxConcurrency: 1 });
const upstream = (path, signal) =>
  fetch(`http://127.0.0.1/${path}`, { signal }).then((response) => response.text());

const routes = {
  copies: () => (required.futureConfig === library.futureConfig ? 1 : 2),

  timed() {
    let runs = 0;
    return new Chronometer().execute(FutureAction.every(10, () => ++runs).setCount(3));
  },

  limited() {
    const limiter = new ConcurrencyLimiter({ maxConcurrency: 2 });
    let active = 0;
    const task = () => (active++, waitFor(10, () => active--));
    return allAsList([1, 2, 3, 4].map(() => limiter.submit(task))).map((counts) => Math.max(...counts));
  },

  timeout: (name, ms) =>
    submit(({ signal }) => upstream(name, signal))
      .withTimeout(Number(ms))
      .then(undefined, (error) => error.name),

  shared: (name) => sharedLimiter.submit(({ signal }) => upstream(name, signal)),
};

export default {
  async fetch({ url }) {
    const [, route, ...parameters] = new URL(url).pathname.split('/');
    return new Response(String(await routes[route](...parameters)));
  },
};
