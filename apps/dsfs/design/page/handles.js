// The handles in the floor plan, by which corners, walls and the central seat are chosen, dragged and stepped by key.
import {byId, showError, svg, withAttributes} from './dom.js';
import {pixelsOf} from './gestures.js';
import {canRemoveCorner, cornerAt, cornersOf, edgeAt, withEdgeSplit, withHandleMoved, withoutCorner} from './outlines.js';
import {shapeOf, snapped, tidy} from './room.js';
import {chooseHandle, commit, committed, on, preview, select, state} from './state.js';
import {floorToPixels, showsFloorPlan, toRoom} from './view.js';

const seatRadius_px = 6;
const cornerSide_px = 10;
/** A pointer that moves no further than this has clicked, and not dragged. */
const clickTolerance_px = 2;
const mainButton = 0;
const keyStep_m = 0.1;

/**
 * How each arrow key moves a handle. On a floor plan the front, +x, is up, and +y is to the left.
 * @type {Record<string, {axis: 'x' | 'y', step_m: number}>}
 */
const arrowSteps = {
  ArrowUp: {axis: 'x', step_m: keyStep_m},
  ArrowDown: {axis: 'x', step_m: -keyStep_m},
  ArrowLeft: {axis: 'y', step_m: keyStep_m},
  ArrowRight: {axis: 'y', step_m: -keyStep_m},
};

/**
 * The handles' elements by keyOf(). They outlive a redraw, so that one with the focus keeps it.
 * @type {Map<string, SVGElement>}
 */
const elements = new Map();

/** @param {Handle} handle */
const keyOf = ({kind, index}) => `${kind} ${index}`;

/** @param {Handle} handle */
const isMovable = ({kind}) => kind !== 'wall';

/** @param {Handle} handle */
const startsEdge = ({kind}) => kind !== 'central-seat';

/** @param {Handle} handle */
const isCorner = ({kind}) => kind === 'room-corner' || kind === 'audience-corner';

/**
 * Adds a corner after the handle, as one step of the history.
 * @param {Handle} handle
 */
export function addCorner(handle) {
  commit(withEdgeSplit(state.venue, handle));
}

/**
 * Removes a corner as one step of the history, or says why it has to stay.
 * @param {Handle} handle
 */
export function removeCorner(handle) {
  if (canRemoveCorner(state.venue, handle)) commit(withoutCorner(state.venue, handle));
  else showError('edit', 'An outline needs at least three corners.');
}

/**
 * @param {SVGElement} element
 * @param {Corner} point
 */
function placeAt(element, point) {
  withAttributes(element, {transform: `translate(${floorToPixels(point)})`});
}

/**
 * Returns the point of the floor plan to which the pointer snaps.
 * @param {PointerEvent} event
 * @returns {Corner}
 */
function pointUnder(event) {
  const {x = 0, y = 0} = toRoom(pixelsOf(event));
  return {x: snapped(x), y: snapped(y)};
}

/**
 * Lets the handle follow the pointer until it is released. The whole drag is one step of the history.
 * @param {PointerEvent} press
 * @param {Handle} handle
 */
function drag(press, handle) {
  const drawing = byId('drawing');
  let hasMoved = false;

  /** @param {PointerEvent} move */
  function follow(move) {
    const distance_px = Math.hypot(move.clientX - press.clientX, move.clientY - press.clientY);
    if (distance_px > clickTolerance_px) hasMoved = true;
    if (!hasMoved) return;
    drawing.setPointerCapture(press.pointerId);
    // The plan is drawn around the central seat, and would slide away under the pointer. So only the seat's dot follows.
    if (handle.kind === 'central-seat') placeAt(elementOf(handle), pointUnder(move));
    else preview(withHandleMoved(committed(), handle, pointUnder(move)));
  }

  /** @param {PointerEvent} release */
  function finish(release) {
    drawing.onpointermove = null;
    drawing.onpointerup = null;
    drawing.onpointercancel = null;
    if (hasMoved) commit(withHandleMoved(committed(), handle, pointUnder(release)));
  }

  drawing.onpointermove = follow;
  drawing.onpointerup = finish;
  drawing.onpointercancel = finish;
}

/**
 * @param {PointerEvent} press
 * @param {Handle} handle
 */
function onPress(press, handle) {
  // The drawing answers a press with the cues of the seat under it, which suits the central seat alone.
  if (handle.kind !== 'central-seat') press.stopPropagation();
  if (isMovable(handle) && press.button === mainButton) drag(press, handle);
}

/**
 * @param {KeyboardEvent} event
 * @param {Handle} handle
 */
function onKey(event, handle) {
  if (event.key in arrowSteps && isMovable(handle)) {
    const {axis, step_m} = arrowSteps[event.key];
    const coordinate_m = tidy(cornerAt(state.venue, handle)[axis] + step_m);
    commit(withHandleMoved(state.venue, handle, {[axis]: coordinate_m}));
  } else if (event.key === '+' && startsEdge(handle)) {
    addCorner(handle);
  } else if (event.key === 'Delete' && isCorner(handle)) {
    removeCorner(handle);
  } else {
    return;
  }
  event.preventDefault();
}

/** @param {Handle} handle */
function onFocus(handle) {
  select(0);
  chooseHandle(handle);
}

/**
 * Returns a line for a wall, a dot for the central seat and a square for a corner.
 * @param {Handle} handle
 */
function symbolOf({kind}) {
  if (kind === 'wall') return svg('path');
  if (kind === 'central-seat') return svg('circle', {r: seatRadius_px});
  return svg('rect', {x: -cornerSide_px / 2, y: -cornerSide_px / 2, width: cornerSide_px, height: cornerSide_px});
}

/**
 * Returns what a screen reader calls the handle, such as "room corner 3".
 * @param {Handle} handle
 */
function nameOf({kind, index}) {
  const words = kind.replace('-', ' ');
  return kind === 'central-seat' ? words : `${words} ${index + 1}`;
}

/**
 * Returns the handle's element, which is added to the plan when it is first needed.
 * @param {Handle} handle
 * @returns {SVGElement}
 */
function elementOf(handle) {
  const existing = elements.get(keyOf(handle));
  if (existing) return existing;

  const attributes = {[`data-${handle.kind}`]: handle.index, tabindex: 0, role: 'button', 'aria-label': nameOf(handle)};
  const element = svg('g', attributes, symbolOf(handle));
  element.addEventListener('focus', () => onFocus(handle));
  element.addEventListener('pointerdown', (press) => onPress(press, handle));
  element.addEventListener('keydown', (event) => onKey(event, handle));
  if (startsEdge(handle)) element.addEventListener('dblclick', () => addCorner(handle));
  elements.set(keyOf(handle), element);
  byId(handle.kind === 'wall' ? 'wall-handles' : 'handles').append(element);
  return element;
}

/**
 * Returns the handles that the plan shows. A vertical cut has none, and neither has a plan before its first map.
 * @returns {Handle[]}
 */
export function shownHandles() {
  const {map, venue} = state;
  if (!map || !showsFloorPlan()) return [];
  /** @type {HandleKind[]} */
  const kinds = ['wall', 'room-corner', 'audience-corner'];
  // Moving the seat moves the room the other way, which needs a room with corners, or none at all.
  if (shapeOf(venue) || !venue.room) kinds.push('central-seat');
  return kinds.flatMap((kind) => cornersOf(venue, kind).map((_, index) => ({kind, index})));
}

/** @param {Handle} handle */
function drawHandle(handle) {
  const element = elementOf(handle);
  const {start, end} = edgeAt(state.venue, handle);
  if (handle.kind === 'wall') withAttributes(element.children[0], {d: `M${floorToPixels(start)}L${floorToPixels(end)}`});
  else placeAt(element, start);
}

function drawHandles() {
  const handles = shownHandles();
  for (const handle of handles) drawHandle(handle);

  const shownKeys = new Set(handles.map(keyOf));
  for (const [key, element] of elements) {
    if (shownKeys.has(key)) continue;
    elements.delete(key);
    element.remove();
  }
}

export function startHandles() {
  on(['venue', 'map'], drawHandles);
  addEventListener('resize', drawHandles);
  on(['seat', 'selection'], () => chooseHandle(null));
}
