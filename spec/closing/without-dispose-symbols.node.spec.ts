import { execFileSync } from 'node:child_process';

// Node's symbols cannot be deleted, so the child process gets a `Symbol` that lacks them.
const SCRIPT = `
  const NativeSymbol = Symbol;
  globalThis.Symbol = (description) => NativeSymbol(description);
  for (const key of Object.getOwnPropertyNames(NativeSymbol)) {
    if (!/dispose|^(name|length)$/i.test(key)) Symbol[key] = NativeSymbol[key];
  }
  const { ClosingFuture } = await import(process.argv[1]);
  const log = [typeof Symbol.dispose, typeof Symbol.asyncDispose];
  const held = await ClosingFuture.submit((closer) => {
    for (const key of ['close', Symbol.for('Symbol.dispose'), Symbol.for('Symbol.asyncDispose')]) {
      closer.eventuallyClose({ [key]: () => log.push(String(key)) });
    }
    try {
      closer.eventuallyClose({ undefined() {} });
    } catch (error) {
      log.push(error.name);
    }
  }).finishToValueAndCloser();
  await held[Symbol.for('Symbol.asyncDispose')]();
  console.log(JSON.stringify(log));
`;

describe('ClosingFuture on a host without Symbol.dispose', () => {
  it('closes by, and offers, the registered symbols that compilers fall back to', () => {
    const library = new URL('../../src/index.js', import.meta.url).href;
    const output = execFileSync(process.execPath, ['--input-type=module', '--eval', SCRIPT, library]);
    expect(JSON.parse(String(output))).toEqual([
      'undefined',
      'undefined',
      'TypeError',
      'Symbol(Symbol.asyncDispose)',
      'Symbol(Symbol.dispose)',
      'close',
    ]);
  }, 60_000);
});
