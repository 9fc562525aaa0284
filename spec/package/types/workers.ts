import { ChronometerScheduler, type Clock, type ListenableFuture } from 'rx-futures';
import { exposeTasks, workerClock, WorkerPool, type WorkerTaskContext } from 'rx-futures/worker';
import { of } from 'rxjs';
import { expectType } from './expect-type.js';

export const tasks = exposeTasks({
  square: (n: number) => n * n,
  download: async (url: string, { signal }) => (await fetch(url, { signal })).text(),
  lastOf: (words: string[]) => of(...words),
  version: () => 1,
  greet: (name?: string) => `Hello, ${name}`,
  sum(input: { bytes: Uint8Array }, { progress }: WorkerTaskContext<number>) {
    progress(0.5);
    // @ts-expect-error the progress is a number
    progress('half');
    return input.bytes.length;
  },
});
// @ts-expect-error a task is a function
exposeTasks({ answer: 42 });

const pool = new WorkerPool<typeof tasks>(() => new Worker('tasks.js'), { killAfter: { seconds: 2 } });
new WorkerPool(() => new Worker('tasks.js'), { minSize: 1, idleTimeout: { minutes: 1 } });
// @ts-expect-error it is a count
new WorkerPool(() => new Worker('tasks.js'), { minSize: true });
// @ts-expect-error it takes a function that makes a worker
new WorkerPool<typeof tasks>(new Worker('tasks.js'));

expectType(pool.submit('square', 3)).toBe<ListenableFuture<number>>();
expectType(pool.submit('download', '/', { timeout: 5, priority: 1 })).toBe<ListenableFuture<string>>();
expectType(pool.submit('lastOf', ['a'])).toBe<ListenableFuture<string>>();
expectType(pool.submit('version')).toBe<ListenableFuture<number>>();
expectType(pool.submit('greet')).toBe<ListenableFuture<string>>();
expectType(pool.awaitTermination()).toBe<Promise<boolean>>();

const bytes = new Uint8Array(8);
pool.submit(
  'sum',
  { bytes },
  { transfer: [bytes.buffer], onProgress: (done) => expectType(done).toBe<number>() },
);

// @ts-expect-error there is no such task
pool.submit('cube', 3);
// @ts-expect-error nor is this one
pool.submit('toString');
// @ts-expect-error the input is a number
pool.submit('square', '3');
// @ts-expect-error the input is required
pool.submit('square');
// @ts-expect-error that is the input of another task
pool.submit('download', 3);
// @ts-expect-error the input lacks its bytes
pool.submit('sum', {});
// @ts-expect-error an optional input has a type too
pool.submit('greet', 3);
// @ts-expect-error it takes no input
pool.submit('version', 3);
// @ts-expect-error the progress is a number
pool.submit('sum', { bytes }, { onProgress: (done: string) => done });

interface DeclaredTasks {
  square(n: number): Promise<number>;
}
declare const declared: WorkerPool<DeclaredTasks>;
expectType(declared.submit('square', 3)).toBe<ListenableFuture<number>>();

const untyped = new WorkerPool(() => new Worker('tasks.js'));
expectType(untyped.submit('anything', 3)).toBe<ListenableFuture<unknown>>();

workerClock() satisfies Clock & Disposable;
new ChronometerScheduler({ clock: workerClock() });
