import { fakeAsync, tick } from '@angular/core/testing';
import { describeOnAngular } from './suite';

describe('With zone.js, rx-futures', () => describeOnAngular((test) => fakeAsync(() => test(tick))));
