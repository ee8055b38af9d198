// Keeps the map up with the venue: coarse at once, and fine when the edits pause.
import {messageOf, showError} from './dom.js';
import {ask, Refused, Superseded} from './server.js';
import {announce, committed, discard, on, state} from './state.js';

const pause_ms = 150;
const coarseBudget_ms = 40;
const coarseSides = [11, 15, 21, 31, 41];

let coarseness = coarseSides.length - 1;
let asked = 0;
let shown = 0;
let coarseRunning = false;
let timer = 0;

/**
 * Answers can overtake each other, so each has a number, and only a higher one is shown.
 * @param {Venue} venue
 * @param {boolean} fine
 */
async function fetchMap(venue, fine) {
  const number = ++asked;
  try {
    const {fields, bytes} = await ask('map', venue, {lane: 'map', grid: fine ? '' : String(coarseSides[coarseness])});
    if (number < shown) return;
    state.map = {...fields, layers: new Float32Array(bytes), venue, fine};
    showError('map', '');
  } catch (error) {
    if (error instanceof Superseded || number < shown) return;
    if (error instanceof Refused && venue === committed() && !state.dragging && discard()) {
      showError('edit', `Nothing was changed: ${messageOf(error)}`);
      return;
    }
showError('map', `${messageOf(error)}${state.map ? ' (The map is that of the last good venue.)' : ''}`);
  }
  shown = number;
  announce('map');
}

/** One coarse map is under way at a time, and the next one takes the newest venue. */
async function follow() {
  clearTimeout(timer);
  if (coarseRunning) return;
  coarseRunning = true;
  for (let venue = null; venue !== state.venue;) {
    venue = state.venue;
    const start_ms = performance.now();
    await fetchMap(venue, false);
    const took_ms = performance.now() - start_ms;
    if (state.dragging && took_ms > coarseBudget_ms) coarseness = Math.max(coarseness - 1, 0);
    if (took_ms < coarseBudget_ms / 3) coarseness = Math.min(coarseness + 1, coarseSides.length - 1);
  }
  coarseRunning = false;
  timer = setTimeout(() => fetchMap(state.venue, true), state.dragging ? pause_ms : 0);
}

export const mapIsFinal = () => Boolean(state.map && state.map.fine && state.map.venue === state.venue);

export function startMaps() {
  on(['venue'], follow);
}
