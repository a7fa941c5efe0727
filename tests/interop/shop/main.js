import * as Sentry from '@sentry/browser';
import { bugs } from './bugs.js';

if (window.sentryOptions) Sentry.init(window.sentryOptions);
window.Sentry = Sentry;

for (const [id, bug] of Object.entries(bugs)) {
  const button = Object.assign(document.createElement('button'), { id, textContent: id });
  button.addEventListener('click', bug);
  document.body.append(button);
}
