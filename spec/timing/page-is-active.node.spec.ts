import { pageIsActive } from '../../src/index.js';

describe('pageIsActive, where there is no page,', () => {
  it('is true at once, and never anything else', () => {
    const events = [];
    pageIsActive().subscribe({ next: (value) => events.push(value), complete: () => events.push('end') });
    expect(events).toEqual([true, 'end']);
  });
});
