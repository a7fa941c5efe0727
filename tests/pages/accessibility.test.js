// Every page, for people who use a screen reader, a dark theme or a phone.
import assert from 'node:assert/strict';
import test from 'node:test';
import axe from 'axe-core';
import { tour } from './support/tour.js';

test('axe-core finds nothing serious on any page, in light and dark', async (t) => {
  const faults = [];
  await tour(t, 'Green tea', async ({ page }, name) => {
    await (await page.$('.menu > summary'))?.click();
    await page.evaluate(axe.source);
    for (const value of ['light', 'dark']) {
      await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value }]);
      const { violations, passes } = await page.evaluate(() => window.axe.run({ preload: false }));
      assert.ok(
        passes.some(({ id }) => id === 'color-contrast'),
        name,
      );
      for (const { id, nodes } of violations.filter(({ impact }) => ['serious', 'critical'].includes(impact))) {
        faults.push(
          ...nodes.map(({ target, failureSummary }) => `${name}, ${value}: ${id} at ${target}: ${failureSummary}`),
        );
      }
    }
  });
  assert.deepEqual(faults, []);
});

test('no page scrolls sideways on a phone, even with very long values', async (t) => {
  const tooWide = [];
  await tour(t, 'W'.repeat(190), async ({ page }, name) => {
    await page.setViewport({ width: 360, height: 740 });
    for (const menu of [null, ...(await page.$$('.menu > summary'))]) {
      await menu?.evaluate((summary) => summary.click());
      const width = await page.evaluate(() => document.documentElement.scrollWidth);
      if (width > 360) tooWide.push(`${name}: ${width}`);
    }
  });
  assert.deepEqual(tooWide, []);
});
