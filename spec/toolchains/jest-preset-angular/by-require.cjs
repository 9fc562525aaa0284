const assert = require('node:assert/strict');
require('@angular/compiler');
const { Injector } = require('@angular/core');
const { FutureAction } = require('rx-futures');
const { injectChronometer, provideChronometer } = require('rx-futures/angular');

const injector = Injector.create({ providers: [provideChronometer()] });
const action = injectChronometer({ injector }).execute(FutureAction.in(1000, assert.fail));
assert.equal(action.state, 'pending');
injector.destroy();
assert.equal(action.state, 'cancelled');
