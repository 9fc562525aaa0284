// Compiled, and never run, beside the Angular demo and a copy of spec/package/types/expect-type.ts.
import type { HttpInterceptorFn } from '@angular/common/http';
import { inject, type Injector, type Provider, type Signal } from '@angular/core';
import {
  type Chronometer,
  type ChronometerScheduler,
  type Executor,
  type Outcome,
  SettableFuture,
} from 'rx-futures';
import {
  cancelOnDestroy,
  CHRONOMETER_SCHEDULER,
  futureSignal,
  injectChronometer,
  limitInterceptor,
  provideChronometer,
  trackPending,
} from 'rx-futures/angular';
import { VirtualClock } from 'rx-futures/testing';
import { expectType } from './expect-type.js';

declare const injector: Injector;
declare const executor: Executor;
const future = new SettableFuture<number>();

expectType(cancelOnDestroy(future)).toBe<SettableFuture<number>>();
expectType(trackPending(future, { injector })).toBe<SettableFuture<number>>();
// @ts-expect-error a promise cannot be cancelled
cancelOnDestroy(Promise.resolve(1));
// @ts-expect-error the injector goes in the options
trackPending(future, injector);

expectType(futureSignal(future)).toBe<Signal<Outcome<number> | { state: 'pending' }>>();
const outcome = futureSignal(future)();
if (outcome.state === 'succeeded') expectType(outcome.value).toBe<number>();
// @ts-expect-error only a success has a value
expectType(outcome.value);

expectType(injectChronometer({ injector })).toBe<Chronometer>();
expectType(inject(CHRONOMETER_SCHEDULER)).toBe<ChronometerScheduler>();
expectType(provideChronometer({ clock: new VirtualClock() })).toBe<Provider>();

expectType(limitInterceptor(executor)).toBe<HttpInterceptorFn>();
limitInterceptor(({ method }) => (method === 'GET' ? undefined : executor));
// @ts-expect-error a number is no executor
limitInterceptor(4);
