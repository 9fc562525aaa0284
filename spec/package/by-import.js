import assert from 'node:assert/strict';
import { Chronometer, FutureAction } from 'rx-futures';
import { firstValueFrom, map, toArray } from 'rxjs';

let runs = 0;
const action = FutureAction.every({ milliseconds: 5 }, async () => ++runs).setCount(3);
const results = firstValueFrom(
  action.results$.pipe(
    map((run) => run * 10),
    toArray(),
  ),
);
new Chronometer().execute(action);

assert.equal(await action, 3);
assert.deepEqual(await results, [10, 20, 30]);
