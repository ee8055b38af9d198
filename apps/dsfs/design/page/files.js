// Opens presets and dropped files, and offers downloads.
import {byId, html, inputById, messageOf, showError} from './dom.js';
import {applyOptions} from './edits.js';
import {ask} from './server.js';
import {commit, state} from './state.js';

/**
 * The option that takes this file; empty for a layout or a venue.
 * @param {File} file
 */
async function optionFor(file) {
  const start = await file.slice(0, 60000).text();
  if (/\.obj$/i.test(file.name)) return '--room';
  if (/\.sofa$/i.test(file.name)) return start.includes('FreeFieldDirectivity') ? '--directivity' : '--hrtf';
  return /\.cf[12]$/i.test(file.name) || /<CLF[12]>|"On-Axis"|^"Frequency"/im.test(start) ? '--directivity' : '';
}

/**
 * The server keeps the file in memory. A model starts with the central seat 1.2 m above the middle of its floor.
 * @param {File} file
 * @param {string} option
 * @param {number} most_bytes
 */
async function useFile(file, option, most_bytes) {
  if (file.size > most_bytes) throw new Error(`${file.name}: over the designer's limit of ${most_bytes >> 20} MiB`);
  const {path} = (await ask('hold', file, {name: file.name})).fields;
  if (option !== '--room') return applyOptions({[option]: path});
  const [low, high] = [[Infinity, Infinity, Infinity], [-Infinity, -Infinity, -Infinity]];
  for (const vertex of (await file.text()).matchAll(/^v\s+(\S+)\s+(\S+)\s+(\S+)/gm)) {
    for (const k of [0, 1, 2]) [low[k], high[k]] = [Math.min(low[k], Number(vertex[k + 1])), Math.max(high[k], Number(vertex[k + 1]))];
  }
  const seat = [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2, low[2] + 1.2].map((metres) => metres.toFixed(2)).join(',');
  const bare = {...state.venue, room_height: undefined, floor: undefined, surface: undefined, critical_distance: undefined};
  return commit((await ask('fit', {...bare, room: path, room_seat: seat, t60: state.venue.t60 || 1})).fields.venue);
}

/**
 * A layout replaces the loudspeakers and leaves the options; a venue file replaces both.
 * @param {File | string} source
 * @param {Start} start
 */
async function open(source, {options, body_bytes, held_file_bytes}) {
  try {
    const option = source instanceof File ? await optionFor(source) : '';
    byId('starter').hidden = true;
    if (option && source instanceof File) return await useFile(source, option, held_file_bytes);
    if (source instanceof File && source.size > body_bytes) {
      throw new Error(`${source.name}: over the designer's limit of ${body_bytes >> 20} MiB`);
    }
    const opened = /** @type {Opened} */ ((await ask('open', source, source instanceof File ? {name: source.name} : {})).fields);
    const kept = opened.has_options ? [] : options.filter(({key}) => key in state.venue).map(({key}) => [key, state.venue[key]]);
    const venue = {...opened.venue, ...Object.fromEntries(kept)};
    commit(source instanceof File ? venue : (await ask('fit', venue)).fields.venue, opened.warnings);
  } catch (error) {
    showError('edit', messageOf(error));
  }
}

/** @param {HTMLButtonElement} button */
async function download(button) {
  const name = String(button.dataset.download);
  button.disabled = true;
  try {
    const {fields, bytes} = await ask('download', state.venue, {name});
    const href = URL.createObjectURL(new Blob([bytes]));
    html('a', {href, download: name}).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
    const known = state.map ? state.map.warnings.map(({message}) => message) : [];
    const news = /** @type {Warning[]} */ (fields.warnings).filter(({message}) => !known.includes(message));
    showError('edit', news.map(({message}) => `${name}: ${message}.`).join(' '));
  } catch (error) {
    showError('edit', messageOf(error));
  }
  button.removeAttribute('disabled');
}

/** @param {Start} start */
export function startFiles(start) {
  const [preset, picker] = [inputById('preset'), inputById('file')];
  preset.addEventListener('change', () => preset.value.trim() && open(preset.value.trim(), start));
  byId('open').addEventListener('click', () => picker.click());
  picker.addEventListener('click', () => { picker.value = ''; });
  picker.addEventListener('change', () => picker.files && picker.files[0] && open(picker.files[0], start));
  for (const type of ['dragover', 'dragleave', 'drop']) {
    addEventListener(type, (event) => {
      event.preventDefault();
      document.body.classList.toggle('dropping', type === 'dragover');
    });
  }
  addEventListener('drop', ({dataTransfer}) => dataTransfer && dataTransfer.files[0] && open(dataTransfer.files[0], start));
  for (const button of document.querySelectorAll('button')) {
    if (button.dataset.download) button.addEventListener('click', () => download(button));
  }
}
