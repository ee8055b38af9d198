// Advice and the optimiser, each applied with one click.
import {byId, html, inputById, messageOf, showError} from './dom.js';
import {applyOptions, dissolve} from './edits.js';
import {mapIsFinal} from './maps.js';
import {ask, Superseded} from './server.js';
import {percent} from './sizes.js';
import {commit, on, state} from './state.js';

/** @param {Remedy} remedy */
function buttonFor({name, options, enveloped_fraction, mean_direct_envelopment, mean_direct_share}) {
  const outcome = `${percent(enveloped_fraction)} enveloped, direct envelopment ${mean_direct_envelopment.toFixed(0)}, ` +
    `direct share ${percent(mean_direct_share)}`;
  const button = html('button', {title: options.join(' ')}, name, html('span', {class: 'hint'}, outcome));
  const pairs = options.flatMap((word, i) => (i % 2 ? [] : [[word, options[i + 1]]]));
  button.addEventListener('click', () => applyOptions(Object.fromEntries(pairs)).catch((error) => showError('edit', messageOf(error))));
  return button;
}

/** @param {string} text */
const say = (text) => byId('advice').replaceChildren(html('p', {class: 'hint'}, text));

async function advise() {
  if (!mapIsFinal() || state.dragging) return;
  const {venue} = state;
  say('Looking for changes that help …');
  try {
    const {fields} = await ask('advise', venue, {lane: 'map'});
    if (venue !== state.venue) return;
    if (fields.advice.length > 0) byId('advice').replaceChildren(...fields.advice.map(buttonFor));
    else say(fields.enveloped_fraction > 0.99 ? 'There is nothing left to gain.' : 'None of the usual changes helps here.');
  } catch (error) {
    if (!(error instanceof Superseded)) say(messageOf(error));
  }
}

async function optimize() {
  const {venue} = state;
  const status = byId('optimized');
  inputById('optimize').disabled = true;
  status.textContent = 'Searching …';
  try {
    const {fields} = await ask('optimize', venue, {lane: 'optimize'});
    if (venue !== state.venue) throw new Superseded();
    inputById('optimize').disabled = false;
    /** @type {Map<number, number>} */
    const gains = new Map(fields.loudspeakers.map((/** @type {Loudspeaker} */ one) => [one.channel, one.gain]));
    const helps = !fields.warnings.some((/** @type {Warning} */ warning) => warning.code === 'gains_unchanged');
    if (helps) commit(dissolve(venue, ['gains'], (one) => ({gain: gains.get(one.channel)})));
    const change = (/** @type {string} */ key) => `from ${percent(fields.before[key])} to ${percent(fields.after[key])}`;
    const result = helps
      ? `The gains took the sweet share ${change('sweet_fraction')}, and the enveloped share ${change('enveloped_fraction')}.`
      : 'No other gains envelop more seats.';
    status.textContent = [result, ...fields.warnings.map((/** @type {Warning} */ warning) => warning.message)].join(' ');
  } catch (error) {
    status.textContent = error instanceof Superseded ? 'The search stopped, because the venue changed.' : messageOf(error);
    inputById('optimize').disabled = false;
  }
}

export function startAdvice() {
  on(['map'], advise);
  on(['venue'], () => {
    byId('advice').replaceChildren();
    if (inputById('optimize').disabled) ask('stop', '', {lane: 'optimize'}).catch((error) => showError('edit', messageOf(error)));
    else byId('optimized').textContent = '';
  });
  byId('optimize').addEventListener('click', optimize);
}
