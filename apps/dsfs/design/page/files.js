// Opens presets and dropped files, and offers downloads.
import {byId, html, inputById, messageOf, showError} from './dom.js';
import {ask} from './server.js';
import {commit, state} from './state.js';

/**
 * A layout replaces the loudspeakers and leaves the options; a venue file replaces both.
 * @param {File | string} source
 * @param {Start} start
 */
async function open(source, {options, body_bytes}) {
  try {
    if (source instanceof File && source.size > body_bytes) {
      throw new Error(`${source.name}: over the designer's limit of ${body_bytes >> 20} MiB`);
    }
    const opened = /** @type {Opened} */ ((await ask('open', source, source instanceof File ? {name: source.name} : {})).fields);
    const kept = opened.has_options ? [] : options.filter(({key}) => key in state.venue).map(({key}) => [key, state.venue[key]]);
    commit({...opened.venue, ...Object.fromEntries(kept)}, opened.warnings);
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
