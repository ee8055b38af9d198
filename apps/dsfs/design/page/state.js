// What the page shows, its history, and the copy that outlives a reload. A venue is never changed in place.
import {showError} from './dom.js';
import {venueIn, venueText} from './server.js';

/** @typedef {{venue: Venue, origin: number}} Step */
/** @typedef {'venue' | 'selection' | 'handle' | 'map' | 'seat'} Topic */

const stepsKept = 200;
const storageKey = location.search;

/** @type {{steps: Step[], now: number, origins: Origin[]}} */
let history = {steps: [], now: 0, origins: []};

export const state = {
  /** Ahead of the history during a drag. */
  venue: /** @type {Venue} */ ({}),
  dragging: false,
  /** A channel, or 0. */
  selected: 0,
  /**
   * Further channels, which edits of the selected one apply to.
   * @type {number[]}
   */
  also: [],
  /**
   * The corner, wall or central seat that was chosen last, until a loudspeaker or a seat is.
   * @type {Handle | null}
   */
  handle: null,
  /**
   * The last good one.
   * @type {SeatMap | null}
   */
  map: null,
  /** @type {Point | null} */
  seat: null,
};

const events = new EventTarget();

/**
 * @param {Topic[]} topics
 * @param {() => void} listener
 */
export function on(topics, listener) {
  for (const topic of topics) events.addEventListener(topic, () => listener());
}

/** @param {Topic} topic */
export const announce = (topic) => events.dispatchEvent(new Event(topic));

export const origin = () => history.origins[history.steps[history.now].origin];
export const committed = () => history.steps[history.now].venue;
export const selectedLoudspeaker = () => state.venue.loudspeakers.find((one) => one.channel === state.selected);

/** @param {number} count Negative to undo. */
export const canStep = (count) => history.now + count in history.steps;

/** When the browser's storage is full, the present step matters most. */
function store() {
  const present = {steps: [{venue: committed(), origin: 0}], now: 0, origins: [origin()]};
  for (const kept of [history, present]) {
    try {
      sessionStorage.setItem(storageKey, JSON.stringify(kept));
      return showError('storage', '');
    } catch (error) {
      showError('storage', 'The browser cannot store this venue. Download it before you reload the page.');
    }
  }
}

/** @param {number} count Negative to undo. */
export function step(count) {
  if (!canStep(count)) return;
  history.now += count;
  state.venue = committed();
  state.dragging = false;
  if (!selectedLoudspeaker()) state.selected = 0;
  showError('edit', '');
  announce('venue');
  store();
}

/**
 * Makes one step that can be undone.
 * @param {Venue} venue
 * @param {Warning[]} [warnings] Given for a venue that was just opened.
 */
export function commit(venue, warnings) {
  if (!warnings && venueText(venue) === venueText(committed())) {
    step(0);
    return;
  }
  const from = warnings ? history.origins.push({venue, warnings}) - 1 : history.steps[history.now].origin;
  history.steps = [...history.steps.slice(0, history.now + 1), {venue, origin: from}].slice(-stepsKept);
  step(history.steps.length - 1 - history.now);
}

/** Takes back an impossible edit, so that it cannot be redone. Returns false for the first step, which stays. */
export function discard() {
  if (!canStep(-1)) return false;
  history.steps.splice(history.now, 1);
  step(-1);
  return true;
}

export const isUntouched = () => history.steps.length === 1;

/** @param {Venue} venue Shown during a drag. */
export function preview(venue) {
  state.venue = venue;
  state.dragging = true;
  announce('venue');
}

/**
 * @param {number} channel
 * @param {number[]} also
 */
export function select(channel, also = state.also.includes(channel) || channel === state.selected ? [state.selected, ...state.also] : []) {
  state.also = channel ? [...new Set(also)].filter((other) => other && other !== channel) : [];
  state.selected = channel;
  announce('selection');
}

/** @param {Handle | null} handle */
export function chooseHandle(handle) {
  if (handle === state.handle) return;
  state.handle = handle;
  announce('handle');
}

/** @param {Opened} opened The command line's venue, which a reloaded page has moved on from. */
export function begin(opened) {
  try {
    history = JSON.parse(sessionStorage.getItem(storageKey) || '');
  } catch (nothingStored) {
    const venue = venueIn(opened);
    history = {steps: [{venue, origin: 0}], now: 0, origins: [{venue, warnings: opened.warnings}]};
  }
  step(0);
}
