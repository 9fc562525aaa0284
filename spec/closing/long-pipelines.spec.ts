import { ClosingFuture, SettableFuture } from '../../src/index.js';
import { deferred } from './ledger.js';

const STEPS = 100_000;
const TIMEOUT = 120_000;

describe('A pipeline of 100,000 steps', () => {
  let open;
  let opened;
  let outOfOrder;
  beforeEach(() => (open = opened = outOfOrder = 0));

  const close = (number) => void (number === open-- || outOfOrder++);
  const opening = (closeBy) => (closer) => (opened++, closer.eventuallyClose(++open, closeBy));
  const chain = (first, closeBy = close) => {
    let step = first;
    for (let count = 0; count < STEPS; count++) step = step.transform(opening(closeBy));
    return step;
  };
  const nest = (left, first) =>
    first().transformAsync((closer) => {
      opening(close)(closer);
      return left > 1 ? nest(left - 1, first) : ClosingFuture.submit(() => 0);
    });
  const now = () => ClosingFuture.submit(() => 0);

  const SHAPES = {
    'that are done as they are added': () => chain(now()),
    'that wait for the first': () => chain(ClosingFuture.from(Promise.resolve())),
    'whose closes are asynchronous': () => chain(now(), async (number) => close(number)),
    'nested in one another': () => nest(STEPS, now),
    'nested in one another asynchronously': () => nest(STEPS, () => ClosingFuture.from(Promise.resolve())),
    'side by side': () =>
      ClosingFuture.whenAllSucceed(
        Array.from({ length: STEPS }, () => ClosingFuture.submit(opening(close))),
      ).call(() => 0),
  };
  for (const [shape, build] of Object.entries(SHAPES)) {
    it(
      `${shape} finishes, and closes newest first`,
      async () => {
        await build().finishToFuture();
        expect({ opened, open, outOfOrder }).toEqual({ opened: STEPS, open: 0, outOfOrder: 0 });
      },
      TIMEOUT,
    );
  }

  it(
    'is cancelled from its far end while a step runs on, and then closes',
    async () => {
      const gate = deferred();
      const last = chain(chain(now()).transform(() => gate.promise));
      last.finishToFuture().cancel();
      expect(open).toBe(STEPS);
      gate.resolve();
      await last.closed;
      expect({ opened, open, outOfOrder }).toEqual({ opened: STEPS, open: 0, outOfOrder: 0 });
    },
    TIMEOUT,
  );

  it(
    'that were each cancelled before the next was added closes',
    async () => {
      const gate = deferred();
      const first = ClosingFuture.submit(opening(close)).transform(() => gate.promise);
      first.cancel();
      const last = chain(first);
      gate.resolve();
      await last.closed;
      expect({ opened, open }).toEqual({ opened: 1, open: 0 });
    },
    TIMEOUT,
  );

  it(
    'passes a failure from end to end',
    () => {
      const first = new SettableFuture();
      const result = chain(ClosingFuture.from(first)).finishToFuture();
      first.setException('boom');
      expect([result.exceptionNow(), opened]).toEqual(['boom', 0]);
    },
    TIMEOUT,
  );
});
