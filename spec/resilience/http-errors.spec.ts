import {
  CancellationError,
  FutureTimeoutError,
  isTransientHttpError,
  retryAfterOf,
} from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';

const SHAPES = {
  'a thrown Response': (status, headers) => new Response(null, { status, headers }),
  'an error with a Response': (status, headers) =>
    Object.assign(new Error(), { response: new Response(null, { status, headers }) }),
  'an error with a plain response': (statusCode, headers) => ({ response: { statusCode, headers } }),
  'an error whose response is the body': (status, headers) => ({
    status,
    headers,
    response: { status: 200 },
  }),
};

for (const [shape, create] of Object.entries(SHAPES)) {
  describe(`Of ${shape},`, () => {
    const { scheduler } = virtualTime(new Date('2030-01-01T00:00:00Z'));
    const askedBy = (headers) => retryAfterOf(create(503, headers), { scheduler });

    it('isTransientHttpError accepts just the statuses that may pass', () => {
      const statuses = Array.from({ length: 400 }, (_, index) => 200 + index);
      expect(statuses.filter((status) => isTransientHttpError(create(status, {})))).toEqual([
        408, 429, 500, 502, 503, 504,
      ]);
    });

    it('isTransientHttpError accepts a connection that is cut after a good status, and no other', () => {
      const cutAfter = (status) => Object.assign(create(status, {}), { code: 'ECONNRESET' });
      expect([200, 404].map(cutAfter).map(isTransientHttpError)).toEqual([true, false]);
    });

    it('retryAfterOf reads seconds', () => {
      expect(['120', '0', '1.5'].map((text) => askedBy({ 'Retry-After': text }))).toEqual([120_000, 0, 1500]);
    });

    it("retryAfterOf counts a date from the server's time, or else from the scheduler's", () => {
      const headers = { 'retry-after': 'Tue, 01 Jan 2030 00:00:30 GMT' };
      expect(askedBy(headers)).toBe(30_000);
      expect(askedBy({ ...headers, date: 'Tue, 01 Jan 2030 00:00:25 GMT' })).toBe(5000);
      expect(askedBy({ ...headers, date: 'Tue, 01 Jan 2030 00:01:00 GMT' })).toBe(0);
    });

    it('retryAfterOf gives undefined for a header that is missing or makes no sense', () => {
      expect(askedBy({})).toBeUndefined();
      for (const text of ['', '-1', 'soon', '1e3', '5, 6'])
        expect(askedBy({ 'retry-after': text }))
          .withContext(text)
          .toBeUndefined();
    });
  });
}

describe('An error without a response', () => {
  it('is transient if the network failed or time ran out', () => {
    const messages = [
      'Failed to fetch',
      'fetch failed',
      'Load failed',
      'NetworkError when attempting to fetch resource.',
    ];
    const errors = [
      ...messages.map((message) => new TypeError(message)),
      { status: 0 },
      { code: 'ECONNRESET' },
      new FutureTimeoutError(),
      new DOMException('', 'TimeoutError'),
    ];
    expect(errors.filter((error) => !isTransientHttpError(error))).toEqual([]);
  });

  it('is otherwise not transient, and asks for no pause', () => {
    const errors = [
      ...[undefined, null, 'fetch failed', 503, { response: null, headers: null }, { code: 'ENOENT' }],
      ...[new TypeError('x is not a function'), new CancellationError(), new DOMException('', 'AbortError')],
    ];
    expect(
      errors.filter((error) => isTransientHttpError(error) || retryAfterOf(error) !== undefined),
    ).toEqual([]);
  });
});
