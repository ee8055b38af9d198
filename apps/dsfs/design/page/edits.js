// Each edit takes a venue and returns another.
import {inputById, showError} from './dom.js';
import {ask, venueIn} from './server.js';
import {commit, state} from './state.js';

const mirrorTolerance_m = 0.02;

/** @param {number} radians */
const degrees = (radians) => Math.round(radians * 1800 / Math.PI) / 10;

/** @param {Point} aim */
export const anglesOf = (aim) => ({aim_azimuth: degrees(Math.atan2(aim.y, aim.x)),
                                   aim_elevation: degrees(Math.atan2(aim.z, Math.hypot(aim.x, aim.y)))});

/**
 * What the last map used, after gain rules and the options that aim all loudspeakers.
 * @param {Loudspeaker} one
 * @returns {Played}
 */
export const played = (one) => (state.map && state.map.played[one.channel]) || {gain: 1, aim: {x: -one.x, y: -one.y, z: -one.z}};

/** @param {Loudspeaker} one */
export const isColumn = (one) => played(one).joints_m !== undefined;

/** @param {Loudspeaker} one */
export const ownGain = (one) => (one.gain === undefined ? 1 : one.gain);

/** @param {Venue} venue */
export const hasGainRule = (venue) => (venue.gains || 'file') !== 'file';

/**
 * @param {Venue} venue
 * @param {string[]} keys Options that would hide an edit of one loudspeaker.
 * @param {(one: Loudspeaker) => Partial<Loudspeaker>} values What they gave, which each loudspeaker keeps.
 * @returns {Venue}
 */
export function dissolve(venue, keys, values) {
  const result = {...venue, loudspeakers: venue.loudspeakers.map((one) => ({...one, ...values(one)}))};
  for (const key of keys) delete (/** @type {Venue} */ (result))[key];
  if (keys.includes('aim')) result.geometry = {...venue.geometry, aim: undefined};
  return result;
}

/**
 * With symmetry on: its mirror image, which on the middle line is the loudspeaker itself.
 * @param {Venue} venue
 * @param {number} channel
 */
function mirrorOf(venue, channel) {
  const one = venue.loudspeakers.find((other) => other.channel === channel);
  if (!one || !inputById('symmetry').checked) return undefined;
  return [one, ...venue.loudspeakers].find((other) => Math.hypot(other.x - one.x, other.y + one.y, other.z - one.z) < mirrorTolerance_m);
}

/**
 * The other selected loudspeakers move by as much, and take the same other values.
 * @param {Venue} venue
 * @param {number} channel
 * @param {Partial<Loudspeaker>} change
 * @returns {Venue}
 */
export function changed(venue, channel, change) {
  const lead = venue.loudspeakers.find((one) => one.channel === channel);
  const followers = channel === state.selected && !('name' in change)
    ? venue.loudspeakers.filter((one) => state.also.includes(one.channel)) : [];
  return followers.reduce((sofar, one) => {
    const own = {...change};
    for (const axis of /** @type {Axis[]} */ (['x', 'y', 'z'])) {
      if (lead && axis in change) own[axis] = Number((one[axis] + Number(change[axis]) - lead[axis]).toFixed(6));
    }
    return changedAlone(sofar, one.channel, own);
  }, changedAlone(venue, channel, change));
}

/**
 * @param {Venue} venue
 * @param {number} channel
 * @param {Partial<Loudspeaker>} change
 * @returns {Venue}
 */
function changedAlone(venue, channel, change) {
  if ('directivity' in change && 'directivity' in venue) {
    const {directivity} = venue;
    venue = dissolve(venue, ['directivity'], () => ({directivity: String(directivity)}));
  }
  if ('length' in change && 'length' in venue) {
    const length = String(venue.length);
    venue = dissolve(venue, ['length'], (one) => (isColumn(one) ? {length} : {}));
  }
  if ('gain' in change && hasGainRule(venue)) venue = dissolve(venue, ['gains'], (one) => ({gain: played(one).gain}));
  if (('aim_azimuth' in change || 'aim_elevation' in change) && ('aim' in venue || 'aim_elevation' in venue)) {
    venue = dissolve(venue, ['aim', 'aim_elevation'], (one) => anglesOf(played(one).aim));
  }
  const mirror = 'name' in change ? undefined : mirrorOf(venue, channel);
  const mirrored = {...change};
  if (change.y !== undefined) mirrored.y = -change.y;
  if (change.aim_azimuth !== undefined) mirrored.aim_azimuth = -change.aim_azimuth;
  const own = mirror && mirror.channel === channel && 'y' in change ? {...change, y: 0} : change;
  return {...venue, loudspeakers: venue.loudspeakers.map(
    (one) => (one.channel === channel ? {...one, ...own} : one === mirror ? {...one, ...mirrored} : one))};
}

/**
 * The gains that muted channels return to.
 * @type {Map<number, number>}
 */
const beforeMuting = new Map();

/**
 * @param {Venue} venue
 * @param {Loudspeaker} one
 */
export function muteToggled(venue, one) {
  const gain = hasGainRule(venue) ? played(one).gain : ownGain(one);
  if (gain > 0) beforeMuting.set(one.channel, gain);
  return changed(venue, one.channel, {gain: gain > 0 ? 0 : beforeMuting.get(one.channel) || 1});
}

/**
 * @param {Venue} venue
 * @param {Point} position
 * @returns {Venue}
 */
export function added(venue, position) {
  const all = [...venue.loudspeakers, ...venue.subwoofers || [], ...venue.imaginary || []];
  const channel = Math.max(...all.map((one) => one.channel)) + 1;
  const more = [{channel, ...position}];
  if (inputById('symmetry').checked && Math.abs(position.y) > mirrorTolerance_m) {
    more.push({...position, channel: channel + 1, y: -position.y});
  }
  return {...venue, loudspeakers: [...venue.loudspeakers, ...more]};
}

/**
 * @param {Venue} venue
 * @param {number} channel
 * @returns {Venue}
 */
export function removed(venue, channel) {
  const mirror = mirrorOf(venue, channel);
  return {...venue,
    loudspeakers: venue.loudspeakers.filter((one) => one.channel !== channel && one !== mirror && !state.also.includes(one.channel))};
}

/**
 * The server reads the options, and returns the venue that they give. Throws for a bad value.
 * @param {Record<string, string>} options By their names with dashes.
 */
export async function applyOptions(options) {
  for (;;) {
    const before = state.venue;
    const {fields} = await ask('set', before, options);
    if (before !== state.venue) continue;
    commit(venueIn(fields));
    // The new venue no longer shows what it has dropped, so no map of it would say so.
    showError('edit', fields.warnings.map((/** @type {Warning} */ {message}) => `${message}.`).join(' '));
    return;
  }
}
