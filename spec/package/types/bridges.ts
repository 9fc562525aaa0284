import {
  deferFuture,
  fromFuture,
  ignoreCancellation,
  type ListenableFuture,
  submit,
  toFuture,
  toPromise,
} from 'rx-futures';
import { defer, forkJoin, from, map, type Observable, switchMap } from 'rxjs';
import { expectType } from './expect-type.js';

declare const count: ListenableFuture<number>;
declare const text$: Observable<string>;
declare const signal: AbortSignal;

// RxJS takes a future as it is.
expectType(from(count)).toBe<Observable<number>>();
expectType(defer(() => count)).toBe<Observable<number>>();
expectType(forkJoin([count, text$])).toBe<Observable<[number, string]>>();
expectType(text$.pipe(switchMap((query) => submit(async () => query.length)))).toBe<Observable<number>>();
expectType(count.pipe(map((value) => value > 0))).toBe<Observable<boolean>>();
expectType(
  count.pipe(
    map((value) => value.toFixed()),
    ignoreCancellation(),
    map((digits) => [digits]),
  ),
).toBe<Observable<string[]>>();
count.subscribe((value) => expectType(value).toBe<number>());
count.subscribe({ next: (value) => expectType(value).toBe<number>() });

expectType(toFuture(text$, { signal })).toBe<ListenableFuture<string>>();
expectType(toFuture(fetch('/'))).toBe<ListenableFuture<Response>>();
expectType(toFuture(count)).toBe<ListenableFuture<number>>();
expectType(fromFuture(count)).toBe<Observable<number>>();
expectType(fromFuture(fetch('/'))).toBe<Observable<Response>>();
expectType(toPromise(text$, { signal })).toBe<Promise<string>>();
expectType(toPromise(count)).toBe<Promise<number>>();
expectType(toFuture(text$, { defaultValue: null })).toBe<ListenableFuture<string | null>>();
expectType(toFuture(text$, { signal, defaultValue: undefined })).toBe<ListenableFuture<string | undefined>>();
expectType(toPromise(text$, { signal, defaultValue: 0 })).toBe<Promise<string | number>>();
expectType(toPromise(text$, { defaultValue: count })).toBe<Promise<string | number>>();
expectType(deferFuture((context) => fetch('/', { signal: context.signal }))).toBe<Observable<Response>>();
expectType(deferFuture(() => (signal.aborted ? text$ : count))).toBe<Observable<string | number>>();
// @ts-expect-error a plain value is not a source
toFuture(1);
// @ts-expect-error a future has started, so it cannot be deferred
deferFuture(count);
