// The corners and walls of the room and of the audience, and the central seat: to drag, to step by key, and to type.
import {byId, html, showError, svg, withAttributes} from './dom.js';
import {pixelsOf} from './gestures.js';
import {audienceOf, nextPlace, shapeOf, snapped, surfacesOf, tidy, withAudience, withoutT60, withSeatAt, withShape} from './room.js';
import {commit, committed, on, preview, select, state} from './state.js';
import {toPixels, toRoom} from './view.js';

/** @typedef {'room-corner' | 'audience-corner' | 'wall' | 'central-seat'} Kind */

/** @type {{kind: Kind, place: number} | null} */
let chosen = null;
/** @type {Map<string, SVGElement>} */
const handles = new Map();

const pixelsAt = (/** @type {Corner} */ {x, y}) => toPixels({x, y, z: 0});

/** @type {(venue: Venue, kind: Kind) => Corner[]} */
const cornersOf = (venue, kind) =>
  (kind === 'audience-corner' ? audienceOf(venue) : kind === 'central-seat' ? [{x: 0, y: 0}] : (shapeOf(venue) || {corners: []}).corners);

/**
 * Puts corners in the place of one. A wall that is split keeps its material.
 * @param {Venue} venue
 * @param {Kind} kind
 * @param {number} place
 * @param {Corner[]} others
 * @returns {Venue}
 */
function replaced(venue, kind, place, others) {
  if (kind === 'central-seat') return withSeatAt(venue, others[0]);
  const corners = [...cornersOf(venue, kind)];
  corners.splice(place, 1, ...others);
  const shape = shapeOf(venue);
  if (kind === 'audience-corner' || !shape) return withAudience(venue, corners);
  shape.materials.splice(place, 1, ...others.map(() => shape.materials[place]));
  return withShape(venue, {...shape, corners});
}

/** @type {(venue: Venue, kind: Kind, place: number, to: Partial<Corner>) => Venue} */
const moved = (venue, kind, place, to) => replaced(venue, kind, place, [{...cornersOf(venue, kind)[place], ...to}]);

/** @type {(kind: Kind, place: number) => [Corner, Corner]} */
function edgeAt(kind, place) {
  const corners = cornersOf(state.venue, kind);
  return [corners[place], corners[nextPlace(corners, place)]];
}

/** @type {(kind: Kind, place: number) => void} */
function addAfter(kind, place) {
  const [a, b] = edgeAt(kind, place);
  const height = a.z === undefined ? {} : {z: tidy((a.z + Number(b.z)) / 2)};
  commit(replaced(state.venue, kind, place, [a, {...a, x: tidy((a.x + b.x) / 2), y: tidy((a.y + b.y) / 2), ...height}]));
}

/** @type {(kind: Kind, place: number) => void} */
function remove(kind, place) {
  const corners = cornersOf(state.venue, kind);
  if (corners.filter(({block}) => block === corners[place].block).length <= 3) showError('edit',
    'An outline needs at least three corners.');
  else commit(replaced(state.venue, kind, place, []));
}

/** @type {(press: PointerEvent, kind: Kind, place: number) => void} */
function drag(press, kind, place) {
  const drawing = byId('drawing');
  const target = (/** @type {PointerEvent} */ event) => {
    const {x = 0, y = 0} = toRoom(pixelsOf(event));
    return {x: snapped(x), y: snapped(y)};
  };
  let hasMoved = false;
  drawing.onpointermove = (move) => {
    hasMoved = hasMoved || Math.hypot(move.clientX - press.clientX, move.clientY - press.clientY) > 2;
    if (!hasMoved) return;
    drawing.setPointerCapture(press.pointerId);
    // The plan's own origin is the seat, so that moves only at the end.
    if (kind === 'central-seat') withAttributes(/** @type {SVGElement} */ (handles.get('central-seat0')),
      {transform: `translate(${pixelsAt(target(move))})`});
    else preview(moved(committed(), kind, place, target(move)));
  };
  drawing.onpointerup = drawing.onpointercancel = (release) => {
    drawing.onpointermove = drawing.onpointerup = drawing.onpointercancel = null;
    if (hasMoved) commit(moved(committed(), kind, place, target(release)));
  };
}

/** @type {(event: KeyboardEvent, kind: Kind, place: number) => void} */
function onKey(event, kind, place) {
  const {x, y} = cornersOf(state.venue, kind)[place];
  const to = (/** @type {Partial<Corner>} */ change) => () => commit(moved(state.venue, kind, place, change));
  /** @type {Record<string, () => void>} */
  const keys = kind === 'wall' ? {} : {ArrowUp: to({x: tidy(x + 0.1)}), ArrowDown: to({x: tidy(x - 0.1)}),
    ArrowLeft: to({y: tidy(y + 0.1)}), ArrowRight: to({y: tidy(y - 0.1)})};
  if (kind !== 'central-seat') keys['+'] = () => addAfter(kind, place);
  if (kind.endsWith('corner')) keys.Delete = () => remove(kind, place);
  if (!keys[event.key]) return;
  event.preventDefault();
  keys[event.key]();
}

/** @type {(kind: Kind, place: number) => SVGElement} */
function handleOf(kind, place) {
  let handle = handles.get(kind + place);
  if (handle) return handle;
  const name = `${kind.replace('-', ' ')} ${kind === 'central-seat' ? '' : place + 1}`;
  const shape = kind === 'wall' ? svg('path') : kind === 'central-seat' ? svg('circle', {r: 6})
    : svg('rect', {x: -5, y: -5, width: 10, height: 10});
  handle = svg('g', {[`data-${kind}`]: place, tabindex: 0, role: 'button', 'aria-label': name}, shape);
  handle.addEventListener('focus', () => {
    select(0);
    chosen = {kind, place};
    inspect();
  });
  handle.addEventListener('pointerdown', (press) => {
    // A click on the central seat also shows its cues.
    if (kind !== 'central-seat') press.stopPropagation();
    if (kind !== 'wall' && press.button === 0) drag(press, kind, place);
  });
  handle.addEventListener('dblclick', () => kind === 'central-seat' || addAfter(kind, place));
  handle.addEventListener('keydown', (event) => onKey(event, kind, place));
  handles.set(kind + place, handle);
  byId(kind === 'wall' ? 'wall-handles' : 'handles').append(handle);
  return handle;
}

function draw() {
  const isFloorPlan = Boolean(state.map) && (state.venue.plane || 'xy') === 'xy';
  const kinds = /** @type {Kind[]} */ (isFloorPlan ? ['wall', 'room-corner', 'audience-corner'] : []);
  if (isFloorPlan && (shapeOf(state.venue) || !state.venue.room)) kinds.push('central-seat');
  const shown = new Set();
  const labels = kinds.flatMap((kind) => cornersOf(state.venue, kind).flatMap((corner, place) => {
    const handle = handleOf(kind, place);
    shown.add(handle);
    const [a, b] = edgeAt(kind, place);
    if (kind === 'wall') withAttributes(handle.children[0], {d: `M${pixelsAt(a)}L${pixelsAt(b)}`});
    else withAttributes(handle, {transform: `translate(${pixelsAt(corner)})`});
    if (kind !== 'wall' && !(kind === 'audience-corner' && chosen && chosen.kind === kind)) return [];
    // Away from the central seat, and so clear of the loudspeakers on the wall.
    const [middle, seat] = [pixelsAt({x: (a.x + b.x) / 2, y: (a.y + b.y) / 2}), pixelsAt({x: 0, y: 0})];
    const away = Math.atan2(middle[1] - seat[1], middle[0] - seat[0]);
    const [x, y] = [middle[0] + 38 * Math.cos(away), middle[1] + 16 * Math.sin(away)];
    const material = kind === 'wall' ? (shapeOf(state.venue) || {materials: []}).materials[place] : '';
    return [svg('text', {x, y, class: 'length'}, `${Math.hypot(b.x - a.x, b.y - a.y).toFixed(1)} m ${material || ''}`)];
  }));
  for (const [key, handle] of handles) {
    if (!shown.has(handle) && handles.delete(key)) handle.remove();
  }
  byId('lengths').replaceChildren(...labels);
}

/** @type {(label: string, value: number, apply: (value: number) => Venue) => HTMLElement} */
function numberField(label, value, apply) {
  const input = html('input', {value: tidy(value), size: 4, 'aria-label': label});
  input.addEventListener('change', () => {
    const typed = Number(input.value.replace('−', '-').replace(',', '.') || NaN);
    if (Number.isFinite(typed)) commit(apply(typed));
    else showError('edit', `${label}: '${input.value}' is not a number.`);
  });
  return html('label', {}, `${label} `, input);
}

/** @type {string[]} */
let materials = [];

/** @type {(label: string, value: unknown, apply: (material: string | undefined) => Venue) => HTMLElement} */
function materialField(label, value, apply) {
  const names = [...new Set([...materials, ...value === undefined ? [] : [String(value)]])];
  const choice = html('select', {'aria-label': label}, html('option', {value: ''}, 'like the walls'),
    ...names.map((name) => html('option', {value: name}, name)));
  choice.value = value === undefined ? '' : String(value);
  choice.addEventListener('change', () => commit(apply(choice.value || undefined)));
  return html('label', {}, `${label} `, choice);
}

/** @type {(name: string) => HTMLElement} */
const surfaceField = (name) => materialField(name[0].toUpperCase() + name.slice(1), surfacesOf(state.venue)[name], (material) => {
  const venue = withoutT60(state.venue);
  return {...venue, surface: {...surfacesOf(venue), [name]: material || surfacesOf(venue).walls || surfacesOf(venue)[name]}};
});

/** @returns {HTMLElement[]} */
function fields() {
  const {venue} = state;
  const shape = shapeOf(venue);
  if (!chosen || chosen.kind === 'central-seat' || !cornersOf(venue, chosen.kind)[chosen.place]) {
    return shape ? [...['floor', 'ceiling'].map(surfaceField),
      numberField('Height (m)', shape.height_m, (height_m) => withShape(venue, {...shape, height_m}))] : [];
  }
  const {kind, place} = chosen;
  const [a, b] = edgeAt(kind, place);
  const button = (/** @type {string} */ text, /** @type {() => void} */ onclick) => Object.assign(html('button', {}, text), {onclick});
  if (kind !== 'wall' || !shape) {
    return [numberField('Front (m)', a.x, (x) => moved(venue, kind, place, {x})),
      numberField('Left (m)', a.y, (y) => moved(venue, kind, place, {y})),
            ...a.z === undefined ? [] : [numberField('Up (m)', a.z, (z) => moved(venue, kind, place, {z}))],
            button('Add a corner', () => addAfter(kind, place)), button('Remove it', () => remove(kind, place))];
  }
  const length_m = Math.hypot(b.x - a.x, b.y - a.y);
  const stretched = (/** @type {number} */ to_m) => ({x: a.x + (b.x - a.x) * to_m / length_m, y: a.y + (b.y - a.y) * to_m / length_m});
  return [materialField('Material', shape.materials[place], (material) =>
    withShape(withoutT60(venue), {...shape, materials: shape.materials.map((old, i) => (i === place ? material : old))})),
          numberField('Length (m)', length_m, (to_m) => moved(venue, kind, nextPlace(shape.corners, place), stretched(to_m))),
          button('Add a corner', () => addAfter(kind, place))];
}

/** The focus stays on the field that had it. */
function inspect() {
  const box = byId('inspector');
  const place = [...box.querySelectorAll('input, select, button')].indexOf(/** @type {Element} */ (document.activeElement));
  box.replaceChildren(...fields());
  const again = box.querySelectorAll('input, select, button')[place];
  if (again instanceof HTMLElement) again.focus();
}

/** @param {Start} start */
export function startHandles(start) {
  materials = start.materials;
  on(['venue', 'map'], draw);
  addEventListener('resize', draw);
  // Later, so that a field that is being left has passed the focus on.
  on(['venue'], () => state.dragging || setTimeout(inspect));
  on(['seat', 'selection'], () => {
    if (!chosen) return;
    chosen = null;
    inspect();
  });
}
