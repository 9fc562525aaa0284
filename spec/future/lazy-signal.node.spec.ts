// In Node only: code that WebKit has optimised can go on using the real constructor after a spy replaces it.
import { NEVER } from 'rxjs';
import { submit } from '../../src/index.js';

describe('a task', () => {
  it('has no AbortController made for it until it reads its signal, which is then always the same', () => {
    const Original = AbortController;
    const made = spyOn(globalThis, 'AbortController').and.callFake(function () {
      return new Original();
    });
    submit(() => NEVER).cancel();
    expect(made).not.toHaveBeenCalled();
    expect(submit((context) => context.signal === context.signal).resultNow()).toBeTrue();
    expect(made).toHaveBeenCalledTimes(1);
  });
});
