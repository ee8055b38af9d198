// The fields above the plan, in which the chosen corner or wall is typed, or else the room's floor, ceiling and height.
import {byId, html, showError} from './dom.js';
import {addCorner, removeCorner} from './handles.js';
import {cornerAt, edgeAt, hasHandle, lengthOf, materialOf, withHandleMoved, withWallLength, withWallMaterial} from './outlines.js';
import {shapeOf, surfacesOf, tidy, withoutT60, withShape, withSurfaceMaterial} from './room.js';
import {commit, on, state} from './state.js';

const numberFieldCharacters = 4;

/**
 * The names of the materials that the server knows.
 * @type {string[]}
 */
let knownMaterials = [];

/**
 * Reads a number that may have a decimal comma or a typographic minus. Anything else, and empty text, gives NaN.
 * @param {string} text
 */
function typedNumber(text) {
  if (text === '') return NaN;
  return Number(text.replace('−', '-').replace(',', '.'));
}

/**
 * @param {string} label
 * @param {number} value
 * @param {(typed: number) => Venue} edit Returns the venue with the typed value.
 */
function numberField(label, value, edit) {
  const input = html('input', {value: tidy(value), size: numberFieldCharacters, 'aria-label': label});
  input.addEventListener('change', () => {
    const typed = typedNumber(input.value);
    if (Number.isFinite(typed)) commit(edit(typed));
    else showError('edit', `${label}: '${input.value}' is not a number.`);
  });
  return html('label', {}, `${label} `, input);
}

/**
 * Makes a menu of the known materials. It also lists the present one, which may be bare absorptions.
 * @param {string} label
 * @param {Material | undefined} present
 * @param {(venue: Venue, chosen: Material | undefined) => Venue} edit Returns the venue with the chosen material.
 */
function materialField(label, present, edit) {
  const presentName = present === undefined ? '' : String(present);
  const names = new Set(knownMaterials);
  if (presentName) names.add(presentName);

  const options = [...names].map((name) => html('option', {value: name}, name));
  const menu = html('select', {'aria-label': label}, html('option', {value: ''}, 'like the walls'), ...options);
  menu.value = presentName;
  menu.addEventListener('change', () => {
    const mappedSurfaces = state.map && state.map.room ? state.map.room.surfaces : [];
    commit(edit(withoutT60(state.venue, mappedSurfaces), menu.value || undefined));
  });
  return html('label', {}, `${label} `, menu);
}

/**
 * @param {string} text
 * @param {() => void} action
 */
function button(text, action) {
  const element = html('button', {}, text);
  element.addEventListener('click', action);
  return element;
}

/**
 * Returns the fields of the room as a whole. Only a box and a floor plan have them.
 * @param {Venue} venue
 * @returns {HTMLElement[]}
 */
function roomFields(venue) {
  const shape = shapeOf(venue);
  if (!shape) return [];
  const {floor, ceiling} = surfacesOf(venue);
  return [
    materialField('Floor', floor, (before, material) => withSurfaceMaterial(before, 'floor', material)),
    materialField('Ceiling', ceiling, (before, material) => withSurfaceMaterial(before, 'ceiling', material)),
    numberField('Height (m)', shape.height_m, (height_m) => withShape(venue, {...shape, height_m})),
  ];
}

/**
 * @param {Venue} venue
 * @param {Handle} wall
 * @returns {HTMLElement[]}
 */
function wallFields(venue, wall) {
  return [
    materialField('Material', materialOf(venue, wall), (before, material) => withWallMaterial(before, wall, material)),
    numberField('Length (m)', lengthOf(edgeAt(venue, wall)), (length_m) => withWallLength(venue, wall, length_m)),
    button('Add a corner', () => addCorner(wall)),
  ];
}

/**
 * Returns the fields of a corner of the room or the audience. Only a block with heights has a field for that.
 * @param {Venue} venue
 * @param {Handle} handle
 * @returns {HTMLElement[]}
 */
function cornerFields(venue, handle) {
  const corner = cornerAt(venue, handle);
  const coordinates = [
    numberField('Front (m)', corner.x, (x) => withHandleMoved(venue, handle, {x})),
    numberField('Left (m)', corner.y, (y) => withHandleMoved(venue, handle, {y})),
  ];
  if (corner.z !== undefined) coordinates.push(numberField('Up (m)', corner.z, (z) => withHandleMoved(venue, handle, {z})));
  return [...coordinates, button('Add a corner', () => addCorner(handle)), button('Remove it', () => removeCorner(handle))];
}

/** @returns {HTMLElement[]} */
function shownFields() {
  const {venue, handle} = state;
  if (!handle || handle.kind === 'central-seat' || !hasHandle(venue, handle)) return roomFields(venue);
  if (handle.kind === 'wall') return wallFields(venue, handle);
  return cornerFields(venue, handle);
}

/** Replaces the fields. If one of them had the focus, the field in its place takes it. */
function drawInspector() {
  const inspector = byId('inspector');
  const controls = () => [...inspector.querySelectorAll('input, select, button')];
  const focusedIndex = controls().findIndex((control) => control === document.activeElement);
  inspector.replaceChildren(...shownFields());
  const successor = controls()[focusedIndex];
  if (successor instanceof HTMLElement) successor.focus();
}

/** @param {Start} start */
export function startInspector(start) {
  knownMaterials = start.materials;
  on(['handle'], drawInspector);
  on(['venue'], () => {
    // A field commits as it loses the focus. The timeout lets the focus reach the next field before that is replaced.
    if (!state.dragging) setTimeout(drawInspector);
  });
}
