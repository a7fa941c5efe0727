// A small application, minified by a real bundler, and the errors that it really throws.
import { runInNewContext } from 'node:vm';
import { transformSync } from 'esbuild';

const SOURCE = `function basketTotal(basket) {
  const lines = basket.lines.filter((line) => line.quantity > 0);
  return lines[0].amount + basket.shipping;
}
function refundTotal(refund) {
  const paid = refund.payments.slice(refund.firstOpen);
  return paid[0].amount - refund.fee;
}
globalThis.mistakes = [() => basketTotal({ lines: [] }), () => refundTotal({ payments: [] })];
`;

/**
 * A build with two bugs whose messages are the same. With `swapped` they change places, so that only the script or its
 * map can tell which is which. Returns `{ code, map, basket, refund }`; the last two are reports.
 */
export function build({ url, release, swapped = false }) {
  const [basket, refund, rest] = SOURCE.split(/(?<=\n\}\n)/);
  const filler = `globalThis.filler = ${JSON.stringify('-'.repeat(300))};\n`;
  const source = (swapped ? [refund, filler, basket, rest] : [basket, filler, refund, rest]).join('');
  const options = { minify: true, format: 'iife', sourcemap: 'external', sourcefile: 'src/totals.js' };
  const { code, map } = transformSync(filler + source, options);
  const page = {};
  runInNewContext(code, page, { filename: url });
  const reports = page.mistakes.map((mistake) => {
    try {
      return mistake();
    } catch ({ name, message, stack }) {
      return { type: name, message, release, stack: stack.split('\n').slice(0, 2).join('\n') };
    }
  });
  return { code, map, basket: reports[0], refund: reports[1] };
}
