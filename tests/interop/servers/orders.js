// A job with several bugs, which it reports to the DSN in its first argument.
import { readFileSync } from 'node:fs';
import * as Sentry from '@sentry/node';

function shippingCost(order) {
  return order.address.country;
}

function taxRate(order) {
  return order.seller.country;
}

function loadLabel(number) {
  return readFileSync(`missing/label-${number}.pdf`);
}

function closeBatch() {
  throw new AggregateError([new RangeError('Too heavy'), new TypeError('No carrier')], 'The batch was refused');
}

Sentry.init({ dsn: process.argv[2], release: process.argv[3], shutdownTimeout: 30_000 });
Sentry.setUser({ username: 'ada' });
Sentry.addBreadcrumb({ category: 'job', message: 'started' });

for (const step of [shippingCost, taxRate, () => loadLabel(process.pid)]) {
  try {
    step({});
  } catch (error) {
    Sentry.captureException(error);
  }
}
setTimeout(closeBatch);
