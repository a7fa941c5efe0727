import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';

const MANUAL = readFileSync(new URL('../../../docs/sdk.md', import.meta.url), 'utf8');

/** The manual's example that holds `words`, aimed at `collector`. */
export function example(words, collector) {
  const code = [...MANUAL.matchAll(/^```\w+\n(.*?)^```/gms)]
    .map(([, code]) => code)
    .find((code) => code.includes(words));
  assert.ok(code, `docs/sdk.md has no example with "${words}"`);
  return code.replaceAll('https://errors.example', collector.url);
}
