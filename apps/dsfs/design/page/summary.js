// The enveloped share, the sweet area and the means, with their change since the venue was opened, and the warnings.
import {byId, html} from './dom.js';
import {mapIsFinal} from './maps.js';
import {ask} from './server.js';
import {percent, sizeText} from './sizes.js';
import {on, origin, state} from './state.js';

/**
 * @param {number} difference
 * @param {number} decimals
 */
function changeText(difference, decimals) {
  const size = Math.abs(difference).toFixed(decimals);
  return Number(size) > 0 ? `${difference > 0 ? '+' : '−'}${size}` : '';
}

/** @param {Summary} map */
const numbersOf = (map) =>
  /** @type {Summary} */ (Object.fromEntries(Object.entries(map).filter(([, value]) => typeof value === 'number')));

/** @param {Quantity[]} quantities */
function show(quantities) {
  const {map} = state;
  if (!map) return;
  const start = origin().summary || map;
  const decimals = map.audience_area_m2 < 100 ? 2 : 1;
  byId('enveloped-share').textContent = sizeText(100 * map.enveloped_fraction, 0);
  byId('enveloped-change').textContent = changeText(100 * (map.enveloped_fraction - start.enveloped_fraction), 0);
  byId('enveloped-range').textContent = `${map.enveloped_range.map(percent).join(' to ')} within the model's error`;
  byId('reason').textContent = map.reason;
  byId('room-facts').textContent = map.room
    ? `The room holds ${map.room.volume_m3.toFixed(0)} m³, and its T60 is ${map.room.t60_s[2].toFixed(2)} s at 1 kHz.` : '';
  byId('sweet-area').textContent = `${sizeText(map.sweet_area_m2, decimals)} m²`;
  byId('sweet-change').textContent = changeText(map.sweet_area_m2 - start.sweet_area_m2, decimals);
  byId('since-start').hidden = origin().venue === map.venue;
  byId('sweet-share').textContent = map.sweet_area_m2 === 0 ? 'No seat is sweet.'
    : `${percent(map.sweet_fraction)} of the audience's ${sizeText(map.audience_area_m2, 1)} m²`;
  byId('grades').replaceChildren(...quantities.filter(({name}) => `mean_${name}` in map).map(({name, label, decimals: places}) => {
    const mean = map[`mean_${name}`];
    return html('p', {}, `Mean ${label} `, html('b', {}, mean.toFixed(places)), ' ',
                html('span', {class: 'change'}, changeText(mean - start[`mean_${name}`], places)));
  }));
  byId('spl').textContent = map.lowest_spl_db === undefined ? ''
    : `When channel ${map.limiting_channel} reaches its limit, the level is ${map.mean_spl_db.toFixed(1)} dB on average, ` +
      `and ${map.lowest_spl_db.toFixed(1)} dB at the quietest seat.`;
  const messages = new Set([...origin().warnings, ...map.warnings].map(({message}) => message));
  byId('warnings').replaceChildren(...[...messages].map((message) => html('li', {}, message)));
}

/** @param {Quantity[]} quantities */
export function startSummary(quantities) {
  on(['venue', 'map'], () => {
    byId('venue-name').textContent = state.venue.name;
    byId('results').setAttribute('aria-busy', String(!mapIsFinal()));
    for (const id of ['enveloped-share', 'sweet-area', 'grades']) byId(id).classList.toggle('stale', !mapIsFinal());
  });
  on(['map'], async () => {
    const from = origin();
    if (mapIsFinal() && !from.summary) {
      const unedited = from.venue === state.venue;
      // A venue that could not be mapped as it was opened counts from its first good map.
      const first = unedited ? null : await ask('map', from.venue).catch(() => null);
      from.summary = numbersOf(first ? first.fields : state.map);
    }
    show(quantities);
  });
}
