import { useTabs } from './tabs.js';

describe("A tab on the first release's CrossTabLimiter and a tab on this one", () => {
  const profile = useTabs();

  for (const limit of [1, 2]) {
    it(`share a limit of ${limit}, and start their tasks in order of arrival`, async () => {
      const tabs = { old: await profile.open(limit, 'FirstCrossTabLimiter'), new: await profile.open(limit) };
      const versions = ['old', 'new', 'new', 'old', 'old', 'new', 'old', 'new'];
      const names = versions.map((version, index) => `${version} ${index}`);
      for (const [index, name] of names.entries()) {
        await profile.submit(tabs[versions[index]], name);
        if (index < limit) await profile.startOf(name);
        await profile.untilQueued(tabs.new, Math.max(index + 1 - limit, 0));
      }
      for (const [index, name] of names.entries()) {
        await profile.startOf(names[Math.min(index + limit, names.length) - 1]);
        await profile.untilQueued(tabs.new, Math.max(names.length - index - limit, 0));
        expect([...profile.running.keys()]).toEqual(names.slice(index, index + limit));
        profile.finish(name);
      }
      expect(profile.mostAtOnce).toBe(limit);
      await profile.untilLocks(tabs.new, { held: 0, pending: 0 });
    });
  }
});
