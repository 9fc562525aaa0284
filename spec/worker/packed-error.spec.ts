import { WorkerError } from '../../src/worker/index.js';
import { pack, unpack } from '../../src/worker/packed-error.js';

const copy = (thrown) => unpack(structuredClone(pack(thrown)));

/** The value of `source` in a realm with built-in classes of its own. */
function fromOtherRealm(source: string) {
  if (!globalThis.document) return process.getBuiltinModule('vm').runInNewContext(source);
  const frame = document.body.appendChild(document.createElement('iframe'));
  const value = frame.contentWindow.eval(source);
  frame.remove();
  return value;
}

describe('The copy of an error that crosses threads', () => {
  it('keeps the class, name, code and held errors of one from another realm', () => {
    const original = fromOtherRealm(`
      class ParseError extends SyntaxError { name = 'ParseError'; code = 'E_PARSE'; }
      Object.assign(new AggregateError([new ParseError('bad')], 'all'), {
        byFile: new Map([['a', { error: new ParseError('worse') }]]),
      })`);
    expect(original instanceof Error).toBeFalse();
    const error = copy(original);
    expect(error).toBeInstanceOf(AggregateError);
    for (const held of [error.errors[0], error.byFile.get('a').error]) {
      expect(held).toBeInstanceOf(SyntaxError);
      expect([held.name, held.code]).toEqual(['ParseError', 'E_PARSE']);
    }
  });

  it('keeps a code that is hidden, or that its class gives', () => {
    class Coded extends Error {
      get code() {
        return 'E_CLASS';
      }
    }
    const hidden = Object.defineProperty(new Error(), 'code', { value: 'E_HIDDEN' });
    expect([copy(new Coded()).code, copy(hidden).code]).toEqual(['E_CLASS', 'E_HIDDEN']);
    expect(Object.keys(copy(hidden))).toEqual([]);
  });

  it('keeps an error in an instance whose class has a tag of its own', () => {
    class Result {
      readonly [Symbol.toStringTag] = 'Result';
      readonly error = Object.assign(new Error(), { name: 'DbError', code: 'E_DB' });
    }
    const date = Object.assign(new Date(5), { extra: true });
    const { result, date: copiedDate } = copy(Object.assign(new Error(), { result: new Result(), date }));
    expect([result.error.name, result.error.code, copiedDate]).toEqual(['DbError', 'E_DB', new Date(5)]);
  });

  it('holds what the host would have cloned', () => {
    const data = {
      numbers: [0, -0, NaN, 1n],
      sparse: Object.assign(new Array(3), { 1: 'one', extra: true }),
      builtIn: [new Date(5), /a/g, new Uint8Array([1]), {}, Object.create(null)],
      parsed: JSON.parse('{ "__proto__": { "isAdmin": true } }'),
    };
    const { data: copied } = copy(Object.assign(new Error(), { data }));
    expect(copied).toEqual(structuredClone(data));
    expect([Object.keys(copied.sparse), copied.parsed.isAdmin]).toEqual([['1', 'extra'], undefined]);
  });

  it('keeps a cycle that runs through plain objects', () => {
    const original = Object.assign(new Error(), { request: { errors: [] } });
    original.request.errors.push(original, original.request);
    const error = copy(original);
    expect(error.request.errors[0]).toBe(error);
    expect(error.request.errors[1]).toBe(error.request);
  });

  it('leaves out only the nearest property that cannot be cloned or read', () => {
    const socket = { inner: { write() {} } };
    socket.inner.owner = socket;
    const inner = Object.assign(new Error('inner'), { code: 1, socket, viaCycle: socket.inner });
    Object.defineProperty(inner, 'broken', { enumerable: true, get: () => JSON.parse('') });
    expect({ ...copy(Object.assign(new Error(), { all: [inner] })).all[0] }).toEqual({ code: 1 });
  });

  it('has a WorkerError for each of its errors that cannot be cloned', () => {
    const { errors } = copy(new AggregateError([{ method() {} }, 'kept']));
    expect(errors).toEqual([jasmine.any(WorkerError), 'kept']);
    const { suppressed } = copy(Object.assign(new Error(), { suppressed: Symbol() }));
    expect(suppressed).toBeInstanceOf(WorkerError);
  });

  it('gives way to a WorkerError whatever a getter throws', () => {
    const unreadable = Object.defineProperty(new Error(), 'name', {
      get() {
        throw unreadable;
      },
    });
    const refusing = {
      get value() {
        throw 'no';
      },
    };
    expect(copy(unreadable).message).toMatch(/could not be cloned: .*could not be read$/);
    expect(copy(refusing).message).toMatch(/could not be cloned: .*"no"$/);
  });

  it('keeps plain data of more objects than it takes apart', () => {
    const rows = Array.from({ length: 100_010 }, (_, id) => ({ id }));
    const copied = copy(Object.assign(new Error(), { rows })).rows;
    expect([copied.length, copied.at(-1)]).toEqual([100_010, { id: 100_009 }]);
  });

  it('leaves out a property that has no end', () => {
    const endless = () => ({
      get next() {
        return endless();
      },
    });
    expect({ ...copy(Object.assign(new Error(), { code: 1, list: endless() })) }).toEqual({ code: 1 });
  });
});
