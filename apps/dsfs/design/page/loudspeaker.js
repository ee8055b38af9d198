// The selected loudspeaker: how well it is aimed, and the values that the table has no room for.
import {byId, inputById} from './dom.js';
import {changed, isColumn, played} from './edits.js';
import {percent} from './sizes.js';
import {commit, on, selectedLoudspeaker, state} from './state.js';

/** The server reads these as it reads a table's cells, and refuses a bad one. */
const keys = /** @type {const} */ (['length', 'splay', 'max_spl_db']);

/** @param {typeof keys[number]} key */
const fieldOf = (key) => inputById(`own-${key}`);

/** @param {Loudspeaker} one */
function aimText(one) {
  const {miss_deg, coverage} = played(one);
  if (coverage === undefined) return `Channel ${one.channel} is being mapped.`;
  if (coverage === null) return `Channel ${one.channel} has no miss or coverage, since it sees no seats on a floor plan.`;
  const covers = `covers ${percent(coverage)} of the seats that it sees`;
  if (typeof miss_deg !== 'number') return `Channel ${one.channel} ${covers}.`;
  return `Channel ${one.channel} misses the audience by ${miss_deg.toFixed(0)}°, and ${covers}.`;
}

/**
 * @param {Loudspeaker} one
 * @param {typeof keys[number]} key
 */
function valueText(one, key) {
  const value = state.venue[key] === undefined ? one[key] : state.venue[key];
  return value === undefined ? '' : String(value);
}

function show() {
  const one = selectedLoudspeaker();
  byId('loudspeaker').hidden = !one;
  if (!one) return;
  byId('aim-text').textContent = aimText(one);
  byId('aim-text').classList.toggle('error', Boolean(played(one).misses_widely));
  byId('column-fields').hidden = !isColumn(one);
  for (const key of keys) {
    if (!fieldOf(key).hasAttribute('data-typing')) fieldOf(key).value = valueText(one, key);
  }
}

/** @param {typeof keys[number]} key */
function startField(key) {
  const field = fieldOf(key);
  // A click on another loudspeaker selects that one before the field reports its change.
  let editedChannel = 0;
  field.addEventListener('input', () => {
    editedChannel = state.selected;
    field.toggleAttribute('data-typing', true);
  });
  field.addEventListener('blur', () => field.removeAttribute('data-typing'));
  field.addEventListener('change', () => {
    field.removeAttribute('data-typing');
    commit(changed(state.venue, editedChannel || state.selected, {[key]: field.value.trim() || undefined}));
    editedChannel = 0;
  });
}

export function startLoudspeaker() {
  keys.forEach(startField);
  on(['venue', 'map', 'selection'], show);
}
