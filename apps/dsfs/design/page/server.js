// Asks the server. An answer is JSON, a zero byte, and any further bytes.

const page = Math.random().toString(36).slice(2);

/** The server has read the request, and its input is at fault. */
export class Refused extends Error {}

/** @param {string} lane */
export const laneName = (lane) => page + lane;

/**
 * Names the controls in place of the command line's flags.
 * @param {string} message
 */
const withoutFlags = (message) =>
  message.replace(/(^|[\s(])--([a-z][a-z0-9-]*)/g, (_, before, name) => `${before}“${name.replace(/-/g, ' ')}”`);

/** A newer request in the same lane has made this one pointless. */
export class Superseded extends Error {}

/**
 * Returns the venue of an answer together with its geometry, which then stays with it through edits and the history.
 * @param {SentVenue} answer
 * @returns {Venue}
 */
export const venueIn = ({venue, geometry}) => ({...venue, geometry});

/**
 * Returns the venue file that the server reads. The geometry is no part of it.
 * @param {Partial<Venue>} venue
 */
export const venueText = (venue) => JSON.stringify({...venue, geometry: undefined});

/** @param {Partial<Venue> | Blob | string} subject */
function bodyOf(subject) {
  if (typeof subject === 'string') return subject;
  // A slice has no content type, so the server takes any file as plain bytes.
  if (subject instanceof Blob) return subject.slice();
  return venueText(subject);
}

/**
 * @param {string} action
 * @param {Partial<Venue> | Blob | string} subject
 * @param {Record<string, string>} parameters A `lane` stops this page's older work in that lane.
 * @returns {Promise<{fields: any, bytes: ArrayBuffer}>}
 */
export async function ask(action, subject, parameters = {}) {
  const query = new URLSearchParams(parameters);
  if (parameters.lane) query.set('lane', laneName(parameters.lane));
  const response = await fetch(`${action}?${query}`, {method: 'POST', body: bodyOf(subject)}).catch(() => {
    throw new Error('dsfs design does not answer. Your edits are still on this page.');
  });
  const all = await response.arrayBuffer();
  const end = new Uint8Array(all).indexOf(0);
  if (end < 0) throw new Error(`The server refused the request (${response.status}).`);
  const fields = JSON.parse(new TextDecoder().decode(all.slice(0, end)));
  if (fields.superseded) throw new Superseded();
  if (fields.error) throw response.ok ? new Refused(withoutFlags(fields.error)) : new Error(fields.error);
  return {fields, bytes: all.slice(end + 1)};
}
