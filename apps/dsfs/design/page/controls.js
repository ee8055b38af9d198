// One control for each row of the table of options.
import {byId, html, messageOf} from './dom.js';
import {applyOptions} from './edits.js';
import {on, state} from './state.js';

/**
 * As it would be typed.
 * @param {unknown} value
 */
function textOf(value) {
  if (Array.isArray(value)) return Array.isArray(value[0]) ? `polygon:${value.join(';')}`
    : `blocks: ${[...new Set(value.map(({block}) => block))].join(', ')}`;
  if (value instanceof Object) return Object.entries(value).map((entry) => entry.join('=')).join(';');
  return value === undefined ? '' : String(value);
}

/**
 * Where an option's own name says too little.
 * @type {Record<string, string>}
 */
const labels = {source: 'Kind of source', length: 'Length of a column', surface: 'Surface materials', t60: 'Reverberation time, T60',
  beta: 'Decay exponent, beta',
                hrtf: 'Head (HRTF)', wfs: 'Wave field synthesis (WFS)', only: 'Only these groups', mute: 'Mute these groups',
                  face: 'Face this point', grid: 'Grid points'};

/**
 * Values to start from, beside the plain words of an option's form.
 * @type {Record<string, string[]>}
 */
const examples = {room: ['6x5x3,0.3', '14x12x5,0.6'], playback: ['ambisonics:1', 'ambisonics:3', 'bed:7.1.4'],
                  directivity: ['cover:90x60'], audience: ['circle:1.5', 'rect:2x2']};

/**
 * @param {StudyOption} option
 * @param {string[]} files Those of the command line.
 */
function fieldFor({key, value, fallback}, files) {
  const words = value.split('|').filter((form) => /^[a-z0-9-]+$/.test(form));
  const choices = (/** @type {string[]} */ texts) => texts.map((text) => html('option', {value: text}, text));
  if (value === '') return [html('input', {type: 'checkbox'})];
  if (words.join('|') === value) return [html('select', {}, ...choices(fallback ? words : ['', ...words]))];
  const suggested = [...words, ...examples[key] || [], ...value.endsWith('FILE') ? files : []];
  const placeholder = fallback || (examples[key] ? `such as ${examples[key][0]}` : '');
  return [html('input', {list: `values-${key}`, placeholder, autocomplete: 'off'}),
          html('datalist', {id: `values-${key}`}, ...choices(suggested))];
}

/**
 * @param {StudyOption} option
 * @param {string[]} files
 */
function makeControl(option, files) {
  const parts = fieldFor(option, files);
  const field = /** @type {HTMLInputElement} */ (parts[0]);
  const error = html('p', {class: 'error', role: 'alert'});
  const showProblem = (/** @type {string} */ message) => {
    error.textContent = message;
    field.setAttribute('aria-invalid', String(message !== ''));
  };
  let shown = '';
  const show = () => {
    shown = textOf(state.venue[option.key]);
    field.value = shown || (field.tagName === 'SELECT' ? option.fallback : '');
    field.checked = shown === 'true';
    showProblem('');
  };
  field.id = `option-${option.key}`;
  field.addEventListener('change', () => {
    const text = field.type === 'checkbox' ? (field.checked ? 'true' : '') : field.value.trim();
    // Surfaces add to those that are there, which therefore go first.
    const cleared = option.key === 'surface' && text ? shown.replace(/=[^;]*(;|$)/g, '=;') : '';
    applyOptions({[option.name]: cleared + text}).then(show, (problem) => showProblem(messageOf(problem)));
  });
  field.value = field.tagName === 'SELECT' ? option.fallback : '';
  on(['venue'], () => textOf(state.venue[option.key]) === shown || show());
  const name = (labels[option.key] || option.key[0].toUpperCase() + option.key.slice(1).replace(/_/g, ' ')) +
     (option.unit && ` (${option.unit})`);
  const help = html('p', {class: 'hint'}, `${option.help}.\n${option.value.split('|').join(' | ')}`);
  return html('label', {title: option.help}, `${name} `, ...parts, error, help);
}

/** @param {Start} start */
export function startControls({options, files}) {
  const controls = (/** @type {StudyOption[]} */ some) => some.map((option) => makeControl(option, files));
  const others = options.filter((option) => !option.common);
  const groups = [...new Set(others.map((option) => option.group))].map(
    (group) => html('details', {}, html('summary', {}, group), ...controls(others.filter((option) => option.group === group))));
  byId('controls').append(html('section', {}, html('h2', {}, 'Venue'), ...controls(options.filter((option) => option.common))),
                          html('h2', {}, 'More options'), ...groups);
}
