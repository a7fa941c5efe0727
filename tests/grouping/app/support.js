// Helpers that throw for their callers. Each caller's failure is a bug of its own.
export function note(value) {
  window.notes = [value, window.notes?.length];
}

export function assert(condition) {
  if (!condition) throw new Error('Assertion failed');
}

function giveUp(reason) {
  throw new Error(reason);
}

export function byId(id) {
  const element = document.getElementById(id);
  if (!element) giveUp('The page lacks an element');
  return element;
}

export function present(value) {
  if (value === undefined) throw new TypeError('Nothing was given');
  return value;
}

export class ApiError extends Error {
  constructor(status) {
    super(`The booking service answered with status ${status}`);
    this.name = 'ApiError';
  }
}

export function readReply(reply) {
  if (!reply.ok) throw new ApiError(reply.status);
  return reply.body;
}
