// The table of loudspeakers, which also reaches those that others hide on the plan.
import {byId, html, showError} from './dom.js';
import {anglesOf, changed, hasGainRule, muteToggled, ownGain, played} from './edits.js';
import {commit, on, select, state} from './state.js';

/** @typedef {{heading: string, show: (one: Loudspeaker) => string, read: (text: string) => Partial<Loudspeaker>}} Column */

/** @param {string} text */
function numberIn(text) {
  const value = Number(text.replace('−', '-').replace(',', '.'));
  if (text.trim() === '' || !Number.isFinite(value)) throw new Error(`'${text}' is not a number`);
  return value;
}

/** @param {Loudspeaker} one */
const gainOf = (one) => (hasGainRule(state.venue) ? played(one).gain : ownGain(one));

/**
 * @param {string} heading
 * @param {keyof Loudspeaker} key
 * @param {(one: Loudspeaker) => number} valueOf
 * @param {number} decimals
 * @returns {Column}
 */
const numbers = (heading, key, valueOf, decimals) =>
  ({heading, show: (one) => Number(valueOf(one).toFixed(decimals)).toFixed(decimals), read: (text) => ({[key]: numberIn(text)})});

/** @type {Column[]} */
const columns = [
  {heading: 'Name', show: (one) => one.name || '', read: (name) => ({name})},
  {heading: 'Group', show: (one) => one.group || '', read: (group) => ({group})},
  {heading: 'Feed', show: (one) => one.feed || '', read: (feed) => ({feed})},
  {heading: 'Kind', show: (one) => String(state.venue.directivity || one.directivity || ''), read: (directivity) => ({directivity})},
numbers('Front m', 'x', (one) => one.x, 2),
  numbers('Left m', 'y', (one) => one.y, 2),
  numbers('Up m', 'z', (one) => one.z, 2),
  numbers('Aim °', 'aim_azimuth', (one) => anglesOf(played(one).aim).aim_azimuth, 0),
  numbers('Tilt °', 'aim_elevation', (one) => anglesOf(played(one).aim).aim_elevation, 0),
  {heading: 'Gain dB', show: (one) => (gainOf(one) > 0 ? (20 * Math.log10(gainOf(one))).toFixed(1) : 'muted'),
   read: (text) => ({gain: 10 ** (numberIn(text) / 20)})},
];

/** @param {number} place */
function makeRow(place) {
  const one = () => state.venue.loudspeakers[place];
  const cells = columns.map(({heading, read}) => {
    const input = html('input', {'aria-label': heading});
    input.addEventListener('input', () => input.toggleAttribute('data-typing', true));
    input.addEventListener('blur', () => input.removeAttribute('data-typing'));
    input.addEventListener('change', () => {
      input.removeAttribute('data-typing');
      try {
        commit(changed(state.venue, one().channel, read(input.value)));
      } catch (error) {
        showError('edit', `Channel ${one().channel}, ${heading}: ${/** @type {Error} */ (error).message}`);
        input.value = columns[cells.indexOf(input)].show(one());
      }
    });
    return input;
  });
  const muted = html('input', {type: 'checkbox', 'aria-label': 'Muted'});
  muted.addEventListener('change', () => commit(muteToggled(state.venue, one())));
  const row = html('tr', {}, html('td'), ...[...cells, muted].map((input) => html('td', {}, input)));
  for (const type of ['pointerdown', 'focusin']) row.addEventListener(type, () => select(one().channel));
  return row;
}

export function startTable() {
  const table = /** @type {HTMLTableElement} */ (byId('table').firstElementChild);
  const body = table.tBodies[0];
  const headings = ['Channel', ...columns.map(({heading}) => heading), 'Muted'];
  table.createTHead().append(html('tr', {}, ...headings.map((heading) => html('th', {}, heading))));
  on(['venue', 'map', 'selection'], () => {
    const {loudspeakers} = state.venue;
    while (body.rows.length > loudspeakers.length) body.deleteRow(-1);
    loudspeakers.forEach((one, place) => {
      const row = body.rows[place] || body.appendChild(makeRow(place));
      if (state.dragging && one.channel !== state.selected) return;
      const inputs = row.querySelectorAll('input');
      row.cells[0].textContent = String(one.channel);
      row.classList.toggle('selected', one.channel === state.selected || state.also.includes(one.channel));
      row.classList.toggle('misses', Boolean(played(one).misses_widely));
      columns.forEach(({show}, i) => {
        if (!inputs[i].hasAttribute('data-typing') && inputs[i].value !== show(one)) inputs[i].value = show(one);
      });
      inputs[columns.length].checked = gainOf(one) === 0;
    });
  });
}
