import { SECTIONS } from './features.js';

const CUSTOMERS = 24;
const CLICKS_ON_FIRST = 420;
/** How fast popularity falls with rank. */
const STEEPNESS = 1.45;

const status = document.getElementById('status');
const element = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });

const columns = Object.entries(SECTIONS).map(([title, features]) => {
  const section = document.getElementById('shop').appendChild(element('section'));
  section.append(element('h2', title));
  return Object.entries(features).map(([label, feature]) => {
    const button = section.appendChild(element('button', label));
    button.id = label.toLowerCase().replace(/\W+/g, '-');
    button.addEventListener('click', feature);
    return button;
  });
});
const byPopularity = columns[0].flatMap((_, row) => columns.map((column) => column[row]));

async function burst({ target }) {
  target.disabled = true;
  let clicks = 0;
  for (let customer = 1; customer <= CUSTOMERS; customer++) {
    window.vitalfew.setUser({ id: `customer-${customer}` });
    byPopularity.forEach((button, rank) => {
      const inAll = Math.ceil(CLICKS_ON_FIRST / (rank + 1) ** STEEPNESS);
      // Shared out evenly, with the remainder going to different customers for each button.
      const share = Math.floor((inAll + ((customer + rank * 5) % CUSTOMERS)) / CUSTOMERS);
      for (let click = 0; click < share; click++, clicks++) button.click();
    });
    await new Promise((resume) => setTimeout(resume, 150));
    await window.vitalfew.flush();
    status.value = `${customer} of ${CUSTOMERS} customers have met ${clicks} errors.`;
  }
  window.vitalfew.setUser(null);
  status.value += ' Now open the dashboard.';
  target.disabled = false;
}

document.getElementById('burst').addEventListener('click', burst);
addEventListener('error', (event) => (status.value = event.message));
addEventListener('unhandledrejection', (event) => (status.value = `Unhandled ${event.reason}`));
