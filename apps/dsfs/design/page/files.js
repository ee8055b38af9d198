// Opens presets and the files that are dropped or picked. The server tells what a file is, and reads it.
import {byId, inputById, messageOf, showError} from './dom.js';
import {applyOptions} from './edits.js';
import {ask, venueIn} from './server.js';
import {commit, state} from './state.js';

const bytesPerMiB = 2 ** 20;
const centimetreDecimals = 2;
/** A model comes without materials, so it needs a reverberation time. It takes this one unless the venue has its own. */
const modelT60_s = 1;

/**
 * Throws if the file is larger than the server takes.
 * @param {File} file
 * @param {number} limit_bytes
 */
function requireWithin(file, limit_bytes) {
  if (file.size > limit_bytes) throw new Error(`${file.name}: over the designer's limit of ${limit_bytes / bytesPerMiB} MiB`);
}

/**
 * Returns the venue with its loudspeakers drawn in towards the central seat, as far as they must be to stand in the room.
 * @param {Venue} venue
 * @returns {Promise<Venue>}
 */
export async function fittedToRoom(venue) {
  const {fields} = await ask('fit', venue);
  return venueIn(fields);
}

/**
 * Returns the venue that opening gives. A venue file stands for itself, and a bare layout takes the present options.
 * @param {Opened} opened
 * @param {StudyOption[]} options
 * @returns {Venue}
 */
function venueAfterOpening(opened, options) {
  if (opened.has_options) return venueIn(opened);
  const present = state.venue;
  const keptKeys = options.map(({key}) => key).filter((key) => key in present);
  const kept = Object.fromEntries(keptKeys.map((key) => [key, present[key]]));
  // The geometry follows from the options alone, so it stays with them.
  return {...opened.venue, ...kept, geometry: present.geometry};
}

/**
 * Replaces the loudspeakers by a preset, which shrinks to fit the room.
 * @param {string} preset
 * @param {Start} start
 */
async function openPreset(preset, start) {
  /** @type {{fields: Opened}} */
  const {fields: opened} = await ask('open', preset);
  const venue = await fittedToRoom(venueAfterOpening(opened, start.options));
  commit(venue, opened.warnings);
}

/**
 * @param {File} file
 * @param {Start} start
 */
async function openLayoutOrVenue(file, start) {
  requireWithin(file, start.body_bytes);
  /** @type {{fields: Opened}} */
  const {fields: opened} = await ask('open', file, {name: file.name});
  commit(venueAfterOpening(opened, start.options), opened.warnings);
}

/**
 * Replaces the room by a model, and fits the loudspeakers into it.
 * @param {string} path The name under which the server holds the model.
 * @param {Point} seat_m The central seat, in the model's coordinates.
 */
async function openModel(path, seat_m) {
  const venue = await fittedToRoom({
    ...state.venue,
    room: path,
    room_seat: [seat_m.x, seat_m.y, seat_m.z].map((metres) => metres.toFixed(centimetreDecimals)).join(','),
    t60: state.venue.t60 || modelT60_s,
    // These described the room that the model replaces.
    room_height: undefined,
    floor: undefined,
    surface: undefined,
    critical_distance: undefined,
  });
  commit(venue);
}

/**
 * Opens a layout, a venue, a model, a head or a balloon.
 * @param {File} file
 * @param {Start} start
 */
async function openFile(file, start) {
  requireWithin(file, start.held_file_bytes);
  /** @type {{fields: Dropped}} */
  const {fields: dropped} = await ask('hold', file, {name: file.name});
  if (dropped.option === '') await openLayoutOrVenue(file, start);
  else if (dropped.option === '--room') await openModel(dropped.path, dropped.seat_m);
  else await applyOptions({[dropped.option]: dropped.path});
}

/**
 * Puts the choice of new venues away, and shows the error if the opening fails.
 * @param {Promise<void>} opening
 */
function watchOpening(opening) {
  byId('starter').hidden = true;
  opening.catch((error) => showError('edit', messageOf(error)));
}

/**
 * Opens the first of the files, if there is one.
 * @param {FileList | null} files
 * @param {Start} start
 */
function openFirst(files, start) {
  if (files && files.length > 0) watchOpening(openFile(files[0], start));
}

/** @param {Start} start */
function startPresetField(start) {
  const field = inputById('preset');
  field.addEventListener('change', () => {
    const preset = field.value.trim();
    if (preset) watchOpening(openPreset(preset, start));
  });
}

/** @param {Start} start */
function startPicker(start) {
  const picker = inputById('file');
  byId('open').addEventListener('click', () => picker.click());
  picker.addEventListener('click', () => {
    // Picking the same file again would otherwise be no change.
    picker.value = '';
  });
  picker.addEventListener('change', () => openFirst(picker.files, start));
}

/** @param {Start} start */
function startDropping(start) {
  for (const type of ['dragover', 'dragleave', 'drop']) {
    addEventListener(type, (event) => {
      // The browser would otherwise leave the page to show the file.
      event.preventDefault();
      document.body.classList.toggle('dropping', type === 'dragover');
    });
  }
  addEventListener('drop', ({dataTransfer}) => {
    if (dataTransfer) openFirst(dataTransfer.files, start);
  });
}

/** @param {Start} start */
export function startFiles(start) {
  startPresetField(start);
  startPicker(start);
  startDropping(start);
}
