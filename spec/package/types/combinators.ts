import {
  allAsList,
  allAsRecord,
  firstSettled,
  firstSuccessful,
  inCompletionOrder,
  type ListenableFuture,
  mapAsList,
  type Outcome,
  successfulAsList,
  whenAllComplete,
  whenAllSucceed,
} from 'rx-futures';
import type { Observable } from 'rxjs';
import { expectType } from './expect-type.js';

declare const count: ListenableFuture<number>;
declare const text: Promise<string>;
declare const date$: Observable<Date>;
declare const urls: string[];
declare function downloads(): AsyncGenerator<() => Promise<Blob>>;

// Tuples keep their types, whatever kind each input is.
expectType(allAsList([count, text, date$, () => urls])).toBe<
  ListenableFuture<[number, string, Date, string[]]>
>();
expectType(allAsList([count, text] as const)).toBe<ListenableFuture<[number, string]>>();
expectType(allAsList([count, ({ signal }) => fetch('/', { signal })])).toBe<
  ListenableFuture<[number, Response]>
>();
expectType(successfulAsList([count, text])).toBe<
  ListenableFuture<[number | undefined, string | undefined]>
>();
expectType(firstSettled([count, text])).toBe<ListenableFuture<number | string>>();
expectType(firstSuccessful([count, () => date$])).toBe<ListenableFuture<number | Date>>();

// Other iterables give arrays.
const tasks = urls.map((url) => () => fetch(url));
expectType(allAsList(tasks, { concurrency: 4, cancelOnFailure: true })).toBe<ListenableFuture<Response[]>>();
expectType(allAsList(new Set([count]))).toBe<ListenableFuture<number[]>>();
expectType(allAsList(downloads(), { concurrency: 2 })).toBe<ListenableFuture<Blob[]>>();
expectType(successfulAsList(tasks)).toBe<ListenableFuture<(Response | undefined)[]>>();
// @ts-expect-error a plain value is not an input
allAsList([1, 2]);

whenAllSucceed([count, text]).call((values) => expectType(values).toBe<[number, string]>());
expectType(whenAllSucceed([count, text]).call(([a, b]) => a > b.length)).toBe<ListenableFuture<boolean>>();
expectType(whenAllSucceed([count]).callAsync(() => date$)).toBe<ListenableFuture<Date>>();
whenAllComplete([count, text]).call(([a, b]) => {
  expectType(a).toBe<Outcome<number>>();
  expectType(b).toBe<Outcome<string>>();
});

inCompletionOrder(tasks).subscribe((outcome) => {
  expectType(outcome.index).toBe<number>();
  if (outcome.state === 'succeeded') expectType(outcome.value).toBe<Response>();
  else expectType(outcome.error).toBe<unknown>();
});

expectType(allAsRecord({ count, text, date$, urls: () => urls })).toBe<
  ListenableFuture<{ count: number; text: string; date$: Date; urls: string[] }>
>();
expectType(allAsRecord({ count } as const, { cancelOnFailure: true })).toBe<
  ListenableFuture<{ count: number }>
>();
expectType(allAsRecord({ count, aborted: ({ signal }) => signal.aborted })).toBe<
  ListenableFuture<{ count: number; aborted: boolean }>
>();
interface Page {
  title: Promise<string>;
}
declare const page: Page;
declare const counts: Record<string, ListenableFuture<number>>;
expectType(allAsRecord(page)).toBe<ListenableFuture<{ title: string }>>();
expectType(allAsRecord(counts)).toBe<ListenableFuture<Record<string, number>>>();
// @ts-expect-error a plain value is not an input
allAsRecord({ count: 1 });

declare const lines: AsyncIterable<string>;
declare const chunks: ReadableStream<Uint8Array>;
expectType(mapAsList(urls, async (url, { signal }) => (await fetch(url, { signal })).text())).toBe<
  ListenableFuture<string[]>
>();
expectType(mapAsList(new Set(urls), () => date$, { concurrency: 2 })).toBe<ListenableFuture<Date[]>>();
expectType(mapAsList(lines, (line, { index }) => line.length + index)).toBe<ListenableFuture<number[]>>();
expectType(mapAsList(chunks, (chunk) => chunk.length)).toBe<ListenableFuture<number[]>>();
mapAsList([text], (item) => expectType(item).toBe<Promise<string>>());
// @ts-expect-error an Observable cannot be read on demand
mapAsList(date$, String);
