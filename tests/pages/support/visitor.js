// A person at the dashboard, in Chromium. A test fails if any page that they saw threw, logged an error or broke the CSP.
import assert from 'node:assert/strict';
import { after, before } from 'node:test';
import { launch, waitFor } from '../../support/browser.js';
import { afterwards, startCollector } from '../../support/collector.js';

let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

const squeezed = (text) => text.replace(/\s+/g, ' ').trim();

class Visitor {
  constructor(page, url) {
    Object.assign(this, { page, url });
  }

  /** The path and query of the page that is shown. */
  get address() {
    const { pathname, search } = new URL(this.page.url());
    return pathname + search;
  }

  /** Resolves to the status. */
  async open(address) {
    return (await this.page.goto(new URL(address, this.url).href)).status();
  }

  async texts(selector) {
    return (await this.page.$$eval(selector, (all) => all.map((one) => one.innerText))).map(squeezed);
  }

  async text(selector = 'main') {
    return squeezed(await (await this.page.waitForSelector(selector)).evaluate((one) => one.innerText));
  }

  /** The terms of a description list, with their values. */
  async terms(list) {
    const values = await this.texts(`${list} dd`);
    return Object.fromEntries((await this.texts(`${list} dt`)).map((term, index) => [term, values[index]]));
  }

  /** The visible link, button or summary with these words. */
  async control(words, within = 'body') {
    const find = (root, wanted) =>
      [...root.querySelectorAll('a, button, summary')].find(
        (one) => one.checkVisibility() && one.innerText.trim() === wanted,
      );
    const control = (await (await this.page.$(within)).evaluateHandle(find, words)).asElement();
    assert.ok(control, `no "${words}" in ${within} of ${this.address}`);
    return control;
  }

  async href(words, within) {
    return (await this.control(words, within)).evaluate((link) => link.href);
  }

  async press(words, within) {
    await (await this.control(words, within)).click();
  }

  /** Does something that loads a page. */
  async loading(action) {
    await Promise.all([this.page.waitForNavigation(), action()]);
  }

  follow(words, within) {
    return this.loading(() => this.press(words, within));
  }

  followKey(key) {
    return this.loading(() => this.page.keyboard.press(key));
  }

  choose(selector, value) {
    return this.loading(() => this.page.select(selector, value));
  }

  /** Fills in fields, by name. */
  async fill(fields, within = 'main') {
    for (const [name, value] of Object.entries(fields)) {
      await this.page.$eval(`${within} [name="${name}"]`, (field, text) => (field.value = text), value);
    }
  }

  /** Reloads until the page has what the collector works out in the background. */
  reloadUntil(selector) {
    return waitFor(async () => (await this.page.$(selector)) ?? void (await this.page.reload()), selector);
  }

  titles() {
    return this.texts('.bug > a');
  }
}

/** Someone who is not signed in, with cookies of their own. */
export async function newVisitor(t, url) {
  const context = await browser.createBrowserContext();
  const [page, complaints] = [await context.newPage(), []];
  // Without this, a page stops taking input once another tab opens.
  await page.emulateFocusedPage(true);
  await page.setViewport({ width: 1280, height: 900 });
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('dialog', (dialog) => (dialog.type() === 'confirm' || complaints.push(dialog.message()), dialog.accept()));
  page.on('console', (message) => {
    const isRefusal = /status of (4\d\d|502)/.test(message.text()) && !message.location().url.includes('/assets/');
    if (message.type() === 'error' && !isRefusal) complaints.push(message.text());
  });
  afterwards(t, () => context.close());
  const visitor = new Visitor(page, url);
  t.after(() => assert.deepEqual(complaints, []));
  return visitor;
}

/** A new collector, and its owner, signed in. */
export async function startAsOwner(t, options) {
  const collector = await startCollector(t, options);
  const owner = await newVisitor(t, collector.url);
  await owner.open(await collector.signInLink());
  return { collector, owner };
}

export const PASSWORD = 'a long enough password';

/** Someone who has joined the collector's project by invitation. */
export async function newMember(t, collector, role, name) {
  const member = await newVisitor(t, collector.url);
  await member.open((await collector.ok('POST', 'invitations', { role })).url);
  await member.fill({ name, email: `${role}@shop.example`, password: PASSWORD });
  await member.follow('Join');
  return member;
}
