// Builds the application and records its errors in real browsers. `node record.js DIR` keeps the recording.
import { writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BUNDLERS, buildAll } from './build.js';
import { installedEngines, visit } from './engines.js';
import { asLines } from './vitalfew.js';

const page = (builds, seed) => `<script type="module">
  const reports = [];
  for (const { bundler, release, scripts } of ${JSON.stringify(builds)}) {
    const frame = document.createElement('iframe');
    frame.srcdoc = scripts.map((src) => '<script type="module" src="' + src + '"></' + 'script>').join('');
    document.documentElement.append(frame);
    while (!frame.contentWindow.runBugs) await new Promise((resume) => setTimeout(resume, 20));
    for (const report of await frame.contentWindow.runBugs(${seed} + reports.length)) {
      reports.push({ ...report, bundler, release, user_agent: navigator.userAgent });
    }
    frame.remove();
  }
  fetch('/done', { method: 'POST', body: JSON.stringify(reports) });
</script>`;

/** Returns each bundler's reports. A report's `bug` is the one that was run to get it. */
export async function record(folder) {
  const builds = await buildAll(folder);
  const reports = [];
  for (const [number, engine] of installedEngines().entries()) {
    reports.push(...(await visit(engine, page(builds, 1000 * (number + 1)), folder)));
  }
  const of = (name) => reports.filter(({ bundler }) => bundler === name);
  return Object.fromEntries(Object.keys(BUNDLERS).map((name) => [name, of(name)]));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const folder = resolve(process.argv[2]);
  for (const [bundler, reports] of Object.entries(await record(folder))) {
    await writeFile(join(folder, bundler, 'reports.jsonl'), asLines(reports));
  }
}
