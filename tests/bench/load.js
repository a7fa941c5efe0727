// A load of browser errors, put on a server by wrk: ten frames and ten breadcrumbs each, with unique ids.
import { execFile } from 'node:child_process';
import { randomInt, randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const SCRIPT = fileURLToPath(new URL('load.lua', import.meta.url));
const THINGS = 'flight seat hotel room fare guest ticket route luggage voucher city date map lounge meal gate crew pass stop deal'.split(' ');
const ACTS = 'load draw check merge price sort open save pick sync'.split(' ');
export const AGENTS = [
  'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/150.0.0.0 Safari/537.36',
  'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0',
  'Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.0 Safari/605.1.15',
];
const COMMON = '"timestamp":%d,"release":"2.%d.0","environment":"production","user":{"id":"%d"},"tags":%s';
const FORMS = {
  report: `{"id":"%s",${COMMON},"url":"%s","user_agent":"%s",%s,"breadcrumbs":%s}`,
  envelope: `{"event_id":"%s",${COMMON},"platform":"javascript","request":{"url":"%s","headers":{"User-Agent":"%s"}},%s,"breadcrumbs":{"values":%s}}`,
};

let seed = 1;
export const random = (below) => (seed = (seed * 48271) % 0x7fffffff) % below;
export const any = (list) => list[random(list.length)];
const capital = (word) => word[0].toUpperCase() + word.slice(1);
export const several = (length, make) => Array.from({ length }, (_, index) => make(index));
export const nameOf = (bug) => [1, 20, 400, 8000].map((place) => capital(THINGS[Math.floor(bug / place) % 20])).join('');

/** The varied load's 400 pages, and its 48 mixes of three tags. */
export const PAGES = THINGS.flatMap((second) => THINGS.map((first) => `https://trips.example/${first}/${second}`));
export const TAGS = ['free', 'club', 'pro'].flatMap((plan) =>
  'en de fr es it nl sv pl'.split(' ').flatMap((locale) => ['a', 'b'].map((experiment) => JSON.stringify({ plan, locale, experiment }))),
);

function errorFields(name, form) {
  const [type, message] = ['TypeError', `Cannot read properties of null (reading 'next${name}')`];
  const frames = several(10, (depth) => ({
    function: depth ? any(ACTS) + capital(any(THINGS)) : `show${name}`,
    filename: `https://trips.example/static/${any(['app', 'search', 'book'])}-9f31c07a.js`,
    lineno: 1,
    colno: 300 + random(900_000),
  }));
  const stack = [`${type}: ${message}`, ...frames.map((frame) => `    at ${frame.function} (${frame.filename}:1:${frame.colno})`)];
  const fields =
    form === 'report'
      ? { type, message, stack: stack.join('\n') }
      : { exception: { values: [{ type, value: message, stacktrace: { frames: frames.reverse() } }] } };
  return JSON.stringify(fields).slice(1, -1);
}

function trail() {
  const crumb = (step) => ({
    timestamp: Math.floor(Date.now() / 1000) - 30 + step * 3 + random(1000) / 1000,
    category: 'ui.click',
    message: `div#root > form.${any(THINGS)}-${any(ACTS)} > li.${any(THINGS)}-${random(5000)} > button.${any(ACTS)}`,
  });
  return JSON.stringify(several(10, crumb));
}

async function wrk(...args) {
  const { stdout } = await promisify(execFile)('wrk', ['--threads', '1', '--timeout', '60s', ...args.map(String)]);
  const number = (pattern) => Number(stdout.match(pattern)?.[1] ?? 0);
  const [answered, refused] = [number(/(\d+) requests in/), number(/3xx responses: (\d+)/)];
  return { taken: answered - refused, refused, rate: (number(/Requests\/sec: +(\S+)/) * (answered - refused)) / answered };
}

export const plainRate = async (url) => (await wrk('-c', 256, '-d', '5s', url)).rate;

function errors(form, novel) {
  seed = 1;
  return several(200, (bug) => errorFields(novel ? 'NAME' : nameOf(bug), form));
}

/** One batch with a report of each of the load's 600 variants. */
export const everyVariant = () => `[${errors('report').flatMap((error) => [1, 2, 3].map((minor) => `{"release":"2.${minor}.0",${error}}`))}]`;

/**
 * Prepares a load of 200 bugs in the `form` report or envelope, and returns a function that sends it.
 * With `varied` its reports have many pages and tags, with `novel` each is a bug of its own, and with `paths` each
 * goes to any of those.
 */
export function prepareLoad(folder, { form = 'report', varied = false, novel = false, paths = [] } = {}) {
  const parts = {
    form: [FORMS[form]],
    error: errors(form, novel),
    trail: several(10_000, trail),
    page: PAGES,
    tags: varied ? TAGS : ['{}'],
    agent: AGENTS,
    path: paths,
  };
  const file = join(folder, `${randomUUID()}.parts`);
  writeFileSync(file, Object.entries(parts).flatMap(([kind, texts]) => texts.map((text) => `${kind} ${text}\n`)).join(''));
  return (url, { seconds = 20, connections = 256 } = {}) => {
    const settings = { parts: file, seed: randomInt(2 ** 31), envelope: form === 'envelope', varied, novel };
    const given = Object.entries(settings).filter(([, value]) => value).map((pair) => pair.join('='));
    return wrk('-c', connections, '-d', `${seconds}s`, '-s', SCRIPT, url, '--', ...given);
  };
}

export function envelopeUrl(dsn) {
  const { origin, pathname, username } = new URL(dsn);
  return `${origin}${pathname.replace(/\/(\d+)\/?$/, '/api/$1')}/envelope/?sentry_key=${username}`;
}
