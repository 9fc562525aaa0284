import { eventually, LONG, shows, useDemo, watchRequests } from './demo-fixture.js';

const MARKUP = '<img src=x onerror=alert(1)>';

describe('the demo', () => {
  const demo = useDemo();

  describe('in its search panel', () => {
    it(
      'aborts stale searches with futures and none with promises, by the server’s count',
      async () => {
        const requests = watchRequests(demo.http, '/api/search');
        const count = (lane, state) =>
          requests.filter((seen) => seen.lane === lane && seen.state === state).length;
        const { panel, button } = await demo.open('search');
        await shows(panel, '#search-future-found', 'Europe/Lisbon');
        await panel.getByRole('searchbox').fill('tokyo');
        await shows(panel, '#search-future-found', 'Asia/Tokyo');
        await button('Type for me').click();
        await eventually(() => requests.at(-1).text, 'Lisbon');
        for (const lane of ['promise', 'future'])
          await shows(panel, `#search-${lane}-found`, 'Europe/Lisbon');

        expect(count('promise', 'aborted')).toBe(0);
        expect(count('future', 'aborted')).toBeGreaterThan(0);
        for (const lane of ['promise', 'future']) {
          for (const state of ['answered', 'aborted']) {
            await shows(panel, `#search-${lane}-${state}`, String(count(lane, state)));
          }
        }
      },
      LONG,
    );

    it('shows typed markup as text', async () => {
      const { panel } = await demo.open('search');
      await panel.getByRole('searchbox').fill(MARKUP);
      await shows(panel, '#search-future-found', `No time zone matches “${MARKUP}”.`);
      await shows(panel, '#search-promise-found', `No time zone matches “${MARKUP}”.`);
      expect(await panel.locator('img').count()).toBe(0);
    });
  });

  describe('in its timed actions panel', () => {
    async function open() {
      const { page, panel, button } = await demo.open('timed');
      const rows = panel.getByRole('listitem');
      await eventually(() => rows.count(), 4);
      async function add(kind, when, word = 'hello') {
        await panel.getByLabel('Kind').selectOption(kind);
        await panel.locator('#timed-when').fill(when);
        await panel.locator('#timed-word').fill(word);
        await button('Add').click();
        return rows.filter({ hasText: `${kind} ${when}` });
      }
      return { page, panel, button, rows, add };
    }

    it(
      'runs an action of each kind',
      async () => {
        const { page, add } = await open();
        await shows(await add('in', '0.2'), '.action-status', 'succeeded');
        await shows(await add('at', '2020-01-01 09:00'), '.action-status', 'succeeded');
        await shows(await add('every', '0.3', 'again'), '.action-status', 'said “again”');
        const soon = await page.evaluate(() => new Date(Date.now() + 15_000).toTimeString().slice(0, 8));
        await shows(await add('alwaysAt', soon, 'daily'), '.action-status', 'said “daily”');
      },
      LONG,
    );

    it('changes the argument and the count of an action under way, and shows markup as text', async () => {
      const { panel, add } = await open();
      const row = await add('every', '0.3');
      await row.getByLabel('Argument').fill(MARKUP);
      await shows(row, '.action-status', `said “${MARKUP}”`);
      expect(await panel.locator('img').count()).toBe(0);
      await row.getByLabel('Runs left').fill('2');
      await row.getByLabel('Runs left').press('Enter');
      await shows(row, '.action-status', 'succeeded');
    });

    it('cancels one action, and the rest when the chronometer stops, and then runs a new one', async () => {
      const { page, panel, button, rows, add } = await open();
      const row = await add('in', '600');
      await button('Cancel in 600 s').click();
      await shows(row, '.action-status', 'cancelled');
      await button('Block the page').click();
      await shows(rows.first(), '.action-status', 'said “tick”');

      await button('Stop the chronometer').click();
      await shows(rows.first(), '.action-status', 'cancelled');
      expect(await panel.locator('[data-state=pending]').count()).toBe(0);
      const frozen = await panel.locator('#timed-elapsed').textContent();
      await page.waitForTimeout(500);
      expect(parseFloat(frozen)).toBeGreaterThanOrEqual(1.5);
      expect(await panel.locator('#timed-elapsed').textContent()).toBe(frozen);

      await shows(await add('in', '0.2'), '.action-status', 'succeeded');
    });

    it('says why it refuses a time, and adds nothing', async () => {
      const { panel, rows, add } = await open();
      for (const [kind, when] of [
        ['every', '0'],
        ['in', MARKUP],
        ['at', '2026-02-30 10:00'],
        ['alwaysAt', MARKUP],
      ]) {
        await add(kind, when);
        expect(await panel.getByRole('alert').textContent()).toContain(when);
      }
      expect([await rows.count(), await panel.locator('img').count()]).toEqual([4, 0]);
    });
  });

  describe('in its drift panel', () => {
    it('measures both schedulers, under load and on the worker clock', async () => {
      const { page, panel, button } = await demo.open('drift');
      async function expectTicks() {
        for (const selector of ['#drift-rxjs', '#drift-chronometer']) {
          await panel.locator(selector).evaluate((figure) => (figure.textContent = ''));
          await shows(panel, selector, /^[+−]\d+ ms$/);
        }
      }
      await expectTicks();
      await panel.getByLabel('Load per tick').fill('10');
      await shows(panel, '#drift-load-value', '10 ms');
      await panel.getByLabel('Period').selectOption('100 ms');
      await button('Restart').click();
      await expectTicks();

      const findClock = () => page.workers().find((worker) => worker.url().startsWith('blob:'));
      await eventually(() => findClock() !== undefined, true);
      const clock = findClock();
      await clock.evaluate(() => addEventListener('message', () => (globalThis.wasAsked = true)));
      await panel.getByRole('switch', { name: 'Worker clock' }).check();
      await eventually(() => clock.evaluate(() => globalThis.wasAsked), true);
      await expectTicks();
    });
  });

  describe('in its limits panel', () => {
    it(
      'pauses, overflows, cancels a job, raises the limit and drains',
      async () => {
        const { panel, button } = await demo.open('limits');
        const jobs = (state) => panel.getByRole('button', { name: `Cancel ${state} job` });
        await shows(panel, '#limits-succeeded', '15');

        await panel.getByRole('switch', { name: 'Pause' }).check();
        await button('Overflow').click();
        await shows(panel, '#limits-failed', '5');
        await shows(panel, '#limits-error', /queue .* is full/);
        expect([await jobs('waiting').count(), await jobs('running').count()]).toEqual([7, 0]);

        await jobs('waiting').last().click();
        await shows(panel, '#limits-cancelled', '1');
        await button('Add a job to mail').click();
        await panel.getByLabel('Slots per key').fill('4');
        // Read in the same task as the click, before any job can end.
        const running = await panel.getByRole('switch', { name: 'Pause' }).evaluate((pause) => {
          pause.click();
          return [...document.querySelectorAll('.lane')].map(
            (lane) => lane.querySelectorAll('[data-state=running]').length,
          );
        });
        expect(running).toEqual([4, 0, 0, 1]);

        await shows(panel, '#limits-succeeded', '22');
        await button('Add jobs').click();
        await shows(panel, '#limits-succeeded', '30');
        await shows(panel, '#limits-active', '0');
      },
      LONG,
    );
  });

  describe('in its resources panel', () => {
    it(
      'closes what was opened, newest first, however and wherever the pipeline ends',
      async () => {
        const { panel, button } = await demo.open('resources');
        async function expectEnd(status, closed) {
          await shows(panel, '#resources-status', status);
          await eventually(() => button('Run').isEnabled(), true);
          expect(await panel.getByRole('listitem').allTextContents())
            .withContext(status)
            .toEqual(closed);
        }
        const steps = ['connection', 'transaction', 'cursor', 'read'];
        await expectEnd('Succeeded with 42 rows.', ['cursor', 'transaction', 'connection']);
        for (const mishap of ['fail', 'cancel']) {
          for (const [index, step] of steps.entries()) {
            await panel.getByLabel('Make it').selectOption(mishap);
            await panel.getByLabel('At the step').selectOption(step);
            await button('Run').click();
            const status = mishap === 'fail' ? `Failed: the ${step} broke.` : 'Cancelled.';
            await expectEnd(status, steps.slice(0, index).reverse());
          }
        }

        await panel.getByLabel('Make it').selectOption('succeed');
        expect(await panel.getByLabel('At the step').isDisabled()).toBeTrue();
        await button('Run').evaluate((run) => {
          run.click();
          document.getElementById('resources-cancel').click();
        });
        await expectEnd('Cancelled.', []);
      },
      LONG,
    );
  });

  describe('in its workers panel', () => {
    it(
      'reports progress while the page draws, cancels, and renders again',
      async () => {
        const { panel, button } = await demo.open('workers');
        const rows = () => panel.getByRole('progressbar').evaluate((bar) => bar.value);
        const wave = () => panel.locator('#workers-wave').evaluate((canvas) => canvas.toDataURL());
        await panel.getByLabel('Detail', { exact: true }).fill('12');
        await button('Render').click();
        await eventually(async () => (await rows()) > 0, true);
        const before = await wave();
        await eventually(async () => (await wave()) !== before, true);
        await button('Cancel').click();
        await shows(panel, '#workers-status', `Cancelled after ${await rows()} rows.`);
        expect(await rows()).toBeLessThan(300);

        await button('Try on the page').click();
        await shows(panel, '#workers-status', /^The page froze while it rendered \d+ of 300 rows\.$/);
        await panel.getByLabel('Detail', { exact: true }).fill('1');
        await button('Render').click();
        await shows(panel, '#workers-status', 'Rendered all 300 rows.');
      },
      LONG,
    );
  });
});
