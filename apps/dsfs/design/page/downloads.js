// The buttons that download the venue, its archive, its layout and its report.
import {html, messageOf, showError} from './dom.js';
import {ask} from './server.js';
import {state} from './state.js';

/** The browser does not tell when it has read a download's bytes, so they are kept for this long. */
const bytesKept_ms = 60000;

/**
 * Hands the bytes to the browser as a download.
 * @param {string} name
 * @param {ArrayBuffer} bytes
 */
function save(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes]));
  html('a', {href, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(href), bytesKept_ms);
}

/**
 * Shows the warnings about a download, apart from those that already stand beside the map.
 * @param {string} name
 * @param {Warning[]} warnings
 */
function showNewWarnings(name, warnings) {
  const shown = state.map ? state.map.warnings.map(({message}) => message) : [];
  const unseen = warnings.filter(({message}) => !shown.includes(message));
  showError('edit', unseen.map(({message}) => `${name}: ${message}.`).join(' '));
}

/**
 * Downloads the file that the button names. The button is disabled until the server has answered.
 * @param {HTMLButtonElement} button
 */
async function download(button) {
  const name = String(button.dataset.download);
  button.disabled = true;
  try {
    const {fields, bytes} = await ask('download', state.venue, {name});
    save(name, bytes);
    showNewWarnings(name, fields.warnings);
  } catch (error) {
    showError('edit', messageOf(error));
  }
  button.removeAttribute('disabled');
}

export function startDownloads() {
  for (const button of document.querySelectorAll('button')) {
    if (button.dataset.download) button.addEventListener('click', () => download(button));
  }
}
