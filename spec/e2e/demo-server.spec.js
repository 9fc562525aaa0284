import { randomUUID } from 'node:crypto';
import { useDemo } from './demo-fixture.js';

describe('the demo’s server', () => {
  const demo = useDemo();
  const visit = randomUUID();

  async function ask(path, options) {
    const response = await fetch(`${demo.origin}/api/${path}`, options);
    return [response.status, await response.json()];
  }

  async function ledgerOf(id) {
    const { body } = await fetch(`${demo.origin}/api/ledger?visit=${id}`);
    let text = '';
    for await (const piece of body.pipeThrough(new TextDecoderStream())) {
      if ((text += piece).includes('\n\n')) break;
    }
    return JSON.parse(text.split('\n')[0].slice('data: '.length));
  }

  it('listens on loopback only', () => {
    expect(demo.http.address().address).toBe('127.0.0.1');
  });

  it('keeps each visit’s counts apart', async () => {
    const own = randomUUID();
    expect(await ask(`search?visit=${own}&lane=future&text=new+york`)).toEqual([
      200,
      { text: 'new york', matches: ['America/New York'] },
    ]);
    expect((await ledgerOf(own)).future.answered).toBe(1);
    expect((await ledgerOf(randomUUID())).future).toEqual({ answered: 0, aborted: 0, recent: [] });
  });

  const badDuration = 'duration must be from 100 to 9999 milliseconds';
  const badText = 'text must be from 1 to 60 characters';
  for (const [what, path, error] of [
    ['no visit', 'ledger', 'visit must be a UUID'],
    ['a malformed visit', 'cpu?visit=%E0%A4%A&duration=100', 'visit must be a UUID'],
    ['no duration', `cpu?visit=${visit}`, badDuration],
    ['too short a duration', `cpu?visit=${visit}&duration=099`, badDuration],
    ['too long a duration', `cpu?visit=${visit}&duration=10000`, badDuration],
    ['no text', `search?visit=${visit}&lane=future`, badText],
    ['too long a text', `search?visit=${visit}&lane=future&text=${'a'.repeat(61)}`, badText],
    ['an unknown mood', `moody?visit=${visit}&mood=grumpy`, 'mood must be healthy, slow or failing'],
    ['an unknown lane', `search?visit=${visit}&lane=constructor&text=a`, 'lane must be promise or future'],
  ]) {
    it(`refuses ${what}, and records nothing`, async () => {
      expect(await ask(path)).toEqual([400, { error }]);
      expect(Object.values(await ledgerOf(visit)).flatMap(({ recent }) => recent)).toEqual([]);
    });
  }

  it('refuses other paths and methods', async () => {
    expect(await ask('other')).toEqual([404, { error: 'There is no such endpoint' }]);
    expect(await ask('cpu', { method: 'POST' })).toEqual([405, { error: 'The method must be GET' }]);
  });
});
