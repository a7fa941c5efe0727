// A key presses the element whose `data-key` it is. In the ranking, j, k and x work on rows.

/** @param {Element | null | undefined} row */
const checkboxOf = (row) => row?.querySelector('input');

/** @param {KeyboardEvent} event */
export function onKey(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  if (event.key === 'Escape') target.closest('.menu')?.removeAttribute('open');
  const isTyping = target.matches('textarea, select, input:not([type=checkbox])');
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey) return;

  const rows = [...document.querySelectorAll('[data-row]')];
  const row = target.closest('[data-row]');
  const control = /** @type {HTMLElement | null} */ (document.querySelector(`[data-key="${CSS.escape(event.key)}"]`));
  if (control) {
    const isBulk = control.closest('.bulk');
    // With nothing selected, the row in focus is meant.
    if (isBulk && !document.querySelector('[data-row] :checked')) checkboxOf(row)?.click();
    if (control.matches('input')) control.focus();
    else if (control.checkVisibility()) control.click();
  } else if (rows.length && ['j', 'k'].includes(event.key)) {
    const next = row ? rows.indexOf(row) + (event.key === 'j' ? 1 : -1) : 0;
    rows[next]?.querySelector('a')?.focus();
  } else if (event.key === 'x') {
    checkboxOf(row)?.click();
  } else {
    return;
  }
  event.preventDefault();
}
