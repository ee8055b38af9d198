// Asks the server. An answer is JSON, a zero byte, and any further bytes.

const page = Math.random().toString(36).slice(2);

/** A newer request in the same lane has made this one pointless. */
export class Superseded extends Error {}

/**
 * @param {string} action
 * @param {Venue | Blob | string} subject
 * @param {Record<string, string>} parameters A `lane` stops this page's older work in that lane.
 * @returns {Promise<{fields: any, bytes: ArrayBuffer}>}
 */
export async function ask(action, subject, parameters = {}) {
  const query = new URLSearchParams(parameters);
  if (parameters.lane) query.set('lane', page + parameters.lane);
  const body = subject instanceof Blob ? subject.slice() : typeof subject === 'string' ? subject : JSON.stringify(subject);
  const response = await fetch(`${action}?${query}`, {method: 'POST', body}).catch(() => {
    throw new Error('dsfs design does not answer. Your edits are still on this page.');
  });
  const all = await response.arrayBuffer();
  const end = new Uint8Array(all).indexOf(0);
  if (end < 0) throw new Error(`The server refused the request (${response.status}).`);
  const fields = JSON.parse(new TextDecoder().decode(all.slice(0, end)));
  if (fields.superseded) throw new Superseded();
  if (fields.error) throw new Error(fields.error);
  return {fields, bytes: all.slice(end + 1)};
}
