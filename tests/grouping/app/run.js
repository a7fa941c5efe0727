// Reaches every bug by each of its ways, from different kinds of event, and returns what was thrown.
import $ from 'jquery';

const CITIES = ['Lisbon', 'Oslo', 'Kyoto', 'Quito', 'Perth', 'Accra', 'Tunis'];

const starters = [
  // Not a timer: browsers slow those down in pages that nobody looks at.
  (task) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => void task();
    port2.postMessage(0);
  },
  (task) => Promise.resolve().then(() => void task()),
  (task) =>
    $('<button>')
      .on('click', () => void task())[0]
      .click(),
];

function describe(thrown) {
  if (!(thrown instanceof Error)) return { message: typeof thrown === 'string' ? thrown : JSON.stringify(thrown) };
  const causes = thrown.cause ? [describe(thrown.cause)] : undefined;
  return { type: thrown.name, message: thrown.message || thrown.name, stack: thrown.stack, causes };
}

export async function run(bugs, seed) {
  const reports = [];
  for (const [bug, ways] of Object.entries(bugs)) {
    for (let turn = 0; turn < Math.max(2, ways.length); turn++) {
      seed = (seed * 48271) % 2147483647;
      const trip = { id: seed % 90000, city: CITIES[seed % CITIES.length] };
      const way = ways[turn % ways.length];
      const start = starters[(seed >> 4) % starters.length];
      await new Promise((done) => {
        start(async () => {
          try {
            await way(trip);
          } catch (thrown) {
            reports.push({ bug, ...describe(thrown) });
          }
          done();
        });
      });
    }
  }
  return reports;
}
