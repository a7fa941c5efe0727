// Markup from reports and from people stays text.
import assert from 'node:assert/strict';
import test from 'node:test';
import { tour } from './support/tour.js';

const MARKUP = `"'></title></textarea></pre><img data-injected src=x onerror=alert'1'>\`<i data-injected>\`&lt;`;

test('markup in every field is shown as text on every page', (t) =>
  tour(t, MARKUP, async (visitor, page, showsText) => {
    assert.equal(await visitor.page.$('[data-injected], [onerror]'), null, page);
    assert.equal((await visitor.text('body')).includes(MARKUP), showsText, page);
    const schemes = await visitor.page.$$eval('a[href]', (links) => links.map((link) => link.protocol));
    assert.deepEqual(
      schemes.filter((scheme) => !/^https?:$/.test(scheme)),
      [],
      page,
    );
  }));
