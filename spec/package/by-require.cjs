const assert = require('node:assert/strict');
const { Chronometer, FutureAction } = require('rx-futures');
const { from, map } = require('rxjs');

const results = [];
const action = FutureAction.in({ milliseconds: 5 }, () => 21);
from(new Chronometer().execute(action))
  .pipe(map((value) => value * 2))
  .subscribe((value) => results.push(value));

assert.deepEqual(results, []);
process.on('exit', () => assert.deepEqual(results, [42]));
