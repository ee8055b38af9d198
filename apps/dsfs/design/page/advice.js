// Advice, each row of which applies with one click.
import {byId, html, messageOf, showError} from './dom.js';
import {applyOptions} from './edits.js';
import {mapIsFinal} from './maps.js';
import {ask, Superseded} from './server.js';
import {percent} from './sizes.js';
import {on, state} from './state.js';

/** @param {Remedy} remedy */
function buttonFor({name, options, enveloped_fraction, mean_direct_envelopment, mean_direct_share}) {
  const outcome = `${percent(enveloped_fraction)} enveloped, direct envelopment ${mean_direct_envelopment.toFixed(0)}, ` +
    `direct share ${percent(mean_direct_share)}`;
  const button = html('button', {title: options.join(' ')}, name, html('span', {class: 'hint'}, outcome));
  /** @type {Record<string, string>} */
  const typed = {};
  for (let i = 0; i < options.length; i += 2) typed[options[i]] = [typed[options[i]], options[i + 1]].filter(Boolean).join(';');
  button.addEventListener('click', () => applyOptions(typed).catch((error) => showError('edit', messageOf(error))));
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

export function startAdvice() {
  on(['map'], advise);
  on(['venue'], () => byId('advice').replaceChildren());
}
