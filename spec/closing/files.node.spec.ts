import { once } from 'node:events';
import { fstatSync } from 'node:fs';
import { mkdtemp, open, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ClosingFuture } from '../../src/index.js';
import { deferred } from './ledger.js';

const LINES = 5000;

function inodeBehind(descriptor) {
  try {
    return fstatSync(descriptor).ino;
  } catch (error) {
    return error.code;
  }
}

describe('A pipeline that compares two files', () => {
  let folder;
  let handles;
  let onOpened;

  beforeAll(async () => {
    folder = await mkdtemp(join(tmpdir(), 'rx-futures-'));
    const text = (line) => Array.from({ length: LINES }, (_, index) => line(index)).join('\n');
    await writeFile(join(folder, 'old'), text(String));
    await writeFile(
      join(folder, 'new'),
      text((index) => (index % 100 === 7 ? 'changed' : index)),
    );
  });
  afterAll(() => rm(folder, { recursive: true }));
  beforeEach(() => {
    handles = [];
    onOpened = () => {};
  });

  function linesOf(name) {
    return ClosingFuture.submit(async (closer) => {
      const handle = closer.eventuallyClose(await open(join(folder, name)));
      handles.push({ handle, descriptor: handle.fd, inode: inodeBehind(handle.fd) });
      onOpened();
      return handle;
    }).transform((closer, handle) => {
      const reader = closer.eventuallyClose(handle.readLines({ autoClose: false, highWaterMark: 512 }));
      // The stream closes the descriptor as it is destroyed, and the handle does not wait for that.
      closer.eventuallyClose(reader.input, (stream) => stream.closed || once(stream.destroy(), 'close'));
      return reader[Symbol.asyncIterator]();
    });
  }

  function compare(a, b, onLine = () => {}) {
    return ClosingFuture.whenAllSucceed(linesOf(a), linesOf(b)).call(async ({ signal }, left, right) => {
      let differing = 0;
      for await (const line of left) {
        onLine();
        signal.throwIfAborted();
        if (line !== (await right.next()).value) differing++;
      }
      return differing;
    });
  }

  function expectClosed(count) {
    expect(handles.map(({ handle }) => handle.fd)).toEqual(Array(count).fill(-1));
    // The process may have given a closed descriptor's number to another file already.
    for (const { descriptor, inode } of handles) expect(inodeBehind(descriptor)).not.toBe(inode);
  }

  it('counts the lines that differ, and has closed both files by then', async () => {
    expect(await compare('old', 'new').finishToFuture()).toBe(LINES / 100);
    expectClosed(2);
  }, 60_000);

  it('closes the one file when the other is missing', async () => {
    const { error } = await compare('old', 'missing').finishToFuture().settled();
    expect(error.code).toBe('ENOENT');
    expectClosed(1);
  });

  it('leaves no descriptor open when it is cancelled while the files are being opened', async () => {
    const step = compare('old', 'new');
    step.finishToFuture().cancel();
    expect(handles).toEqual([]);
    await step.closed;
    expectClosed(2);
  });

  it('leaves no descriptor open when it is cancelled between the two', async () => {
    const step = compare('old', 'new');
    onOpened = () => step.cancel();
    await step.closed;
    expectClosed(2);
  });

  it('leaves no descriptor open when it is cancelled while it reads', async () => {
    const reading = deferred();
    let read = 0;
    const step = compare('old', 'new', () => ++read === 10 && reading.resolve());
    const result = step.finishToFuture();
    await reading.promise;
    expect(handles.map(({ descriptor }) => fstatSync(descriptor).isFile())).toEqual([true, true]);
    result.cancel();
    await step.closed;
    expect(read).toBe(11);
    expectClosed(2);
  });
});
