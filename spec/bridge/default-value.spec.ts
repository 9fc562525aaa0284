import { EMPTY, EmptyError, NEVER, of, Subject, throwError } from 'rxjs';
import { immediateFuture, toFuture, toPromise } from '../../src/index.js';

for (const [name, convert] of Object.entries({ toFuture: (...all) => toFuture(...all).then(), toPromise })) {
  describe(`The defaultValue of ${name}`, () => {
    it('is the value of an Observable that completes empty, now or later', async () => {
      for (const defaultValue of ['none', 0, null, undefined, of('an Observable stays one')]) {
        const later = new Subject();
        const results = [EMPTY, later].map((source) => convert(source, { defaultValue }));
        later.complete();
        for (const result of results) expect(await result).toBe(defaultValue);
      }
    });

    it('is awaited if it is a thenable', async () => {
      expect(await convert(EMPTY, { defaultValue: immediateFuture('none') })).toBe('none');
    });

    it('replaces no value, not even undefined', async () => {
      for (const source of [of(1, undefined), Promise.resolve(), immediateFuture()])
        expect(await convert(source, { defaultValue: 'none' })).toBeUndefined();
    });

    it("replaces no failure, not even the source's own EmptyError", async () => {
      const error = new EmptyError();
      await expectAsync(
        convert(
          throwError(() => error),
          { defaultValue: 'none' },
        ),
      ).toBeRejectedWith(error);
    });

    it('replaces no cancellation', async () => {
      await expectAsync(convert(NEVER, { defaultValue: 'none', signal: AbortSignal.abort() })).toBeRejected();
    });

    it('has to be given', async () => {
      await expectAsync(convert(EMPTY, {})).toBeRejectedWith(jasmine.any(EmptyError));
    });
  });
}
