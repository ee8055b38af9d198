// Turns the pointer, the keys and the tool bar into edits.
import {byId, html, inputById, showError} from './dom.js';
import {added, anglesOf, changed, muteToggled, played, removed} from './edits.js';
import {symbolOf} from './plan.js';
import {announce, canStep, commit, committed, on, preview, select, selectedLoudspeaker, state, step} from './state.js';
import {axes, seatAt, toPixels, toRoom} from './view.js';

/**
 * @param {MouseEvent} event
 * @returns {Pair}
 */
export function pixelsOf(event) {
  const box = byId('drawing').getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}

/** @param {Event} event */
function channelOf(event) {
  const symbol = /** @type {Element} */ (event.target).closest('[data-channel]');
  return symbol ? Number(symbol.getAttribute('data-channel')) : 0;
}

/**
 * The whole drag is one step of the history.
 * @param {PointerEvent} press
 * @param {(pixels: Pair) => Partial<Loudspeaker>} changeAt
 */
function drag(press, changeAt) {
  const drawing = byId('drawing');
  const channel = state.selected;
  drawing.setPointerCapture(press.pointerId);
  drawing.onpointermove = (move) => {
    if (state.dragging || Math.hypot(move.clientX - press.clientX, move.clientY - press.clientY) > 2) {
      preview(changed(committed(), channel, changeAt(pixelsOf(move))));
    }
  };
  drawing.onpointerup = drawing.onpointercancel = () => {
    drawing.onpointermove = drawing.onpointerup = drawing.onpointercancel = null;
    if (state.dragging) commit(state.venue);
  };
}

/** @param {PointerEvent} press */
function onPress(press) {
  if (press.button !== 0) return;
  if (press.shiftKey && channelOf(press)) {
    press.preventDefault();
    select(channelOf(press), [state.selected, ...state.also]);
    return;
  }
  const start = pixelsOf(press);
  const isUnderPointer = (/** @type {Loudspeaker | undefined} */ one) =>
    one && Math.hypot(toPixels(one)[0] - start[0], toPixels(one)[1] - start[1]) < 12;
  // Of stacked loudspeakers, the selected one moves.
  if (channelOf(press) && !isUnderPointer(selectedLoudspeaker())) select(channelOf(press));
  const one = selectedLoudspeaker();
  if (one && press.target === byId('aim-handle')) {
    drag(press, (pixels) => {
      const target = {...one, ...toRoom(pixels)};
      const angles = anglesOf({x: target.x - one.x, y: target.y - one.y, z: target.z - one.z});
      return axes()[2] === 'x' ? {aim_azimuth: angles.aim_azimuth} : {aim_elevation: angles.aim_elevation};
    });
  } else if (one && channelOf(press)) {
    const [x, y] = toPixels(one);
    drag(press, (pixels) => toRoom([x + pixels[0] - start[0], y + pixels[1] - start[1]]));
  } else if (state.map) {
    state.seat = seatAt(state.map, start);
    announce('seat');
  }
}

/** @param {Point} position */
function add(position) {
  const venue = added(state.venue, position);
  commit(venue);
  select(venue.loudspeakers[venue.loudspeakers.length - 1].channel);
}

/** At ear height in the middle of the widest gap, as far away as the loudspeakers beside it. */
function freePlace() {
  const around = state.venue.loudspeakers.map(({x, y}) => ({angle: Math.atan2(y, x), distance: Math.hypot(x, y)}))
    .sort((a, b) => a.angle - b.angle);
  around.push({...around[0], angle: around[0].angle + 2 * Math.PI});
  const gaps = around.slice(1).map((next, i) => next.angle - around[i].angle);
  const i = gaps.indexOf(Math.max(...gaps));
  const angle = around[i].angle + gaps[i] / 2;
  const distance_cm = 100 * (Math.min(around[i].distance, around[i + 1].distance) || 1);
  return {x: Math.round(distance_cm * Math.cos(angle)) / 100, y: Math.round(distance_cm * Math.sin(angle)) / 100, z: 0};
}

function removeSelected() {
  const venue = removed(state.venue, state.selected);
  if (venue.loudspeakers.length > 0) commit(venue);
  else showError('edit', 'A layout needs at least one loudspeaker.');
}

function muteSelected() {
  const one = selectedLoudspeaker();
  if (one) commit(muteToggled(state.venue, one));
}

/**
 * @param {Loudspeaker} one
 * @param {boolean} finely
 * @returns {Record<string, () => void>}
 */
function keysFor(one, finely) {
  const [right, sign, up] = axes();
  const edit = (/** @type {Partial<Loudspeaker>} */ change) => () => commit(changed(state.venue, one.channel, change));
  const move = (/** @type {Axis} */ axis, /** @type {number} */ way) =>
    edit({[axis]: Number((one[axis] + way * (finely ? 0.01 : 0.1)).toFixed(6))});
  const azimuth = one.aim_azimuth === undefined || 'aim' in state.venue ? anglesOf(played(one).aim).aim_azimuth : one.aim_azimuth;
  return {ArrowRight: move(right, sign), ArrowLeft: move(right, -sign), ArrowUp: move(up, 1), ArrowDown: move(up, -1),
          PageUp: move('z', 1), PageDown: move('z', -1),
          '[': edit({aim_azimuth: (azimuth + 5) % 360}), ']': edit({aim_azimuth: (azimuth - 5) % 360}),
          m: muteSelected, M: muteSelected, Delete: removeSelected, Backspace: removeSelected, Escape: () => select(0)};
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  if (/** @type {Element} */ (event.target).matches('select, input:not([type=checkbox])') || state.dragging) return;
  const one = selectedLoudspeaker();
  /** @type {Record<string, () => void>} */
  const history = {z: () => step(event.shiftKey ? 1 : -1), y: () => step(1)};
  const action = event.ctrlKey || event.metaKey ? history[event.key.toLowerCase()] : one && keysFor(one, event.shiftKey)[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}

export function startGestures() {
  const drawing = byId('drawing');
  drawing.addEventListener('pointerdown', onPress);
  drawing.addEventListener('dblclick', (event) => {
    const under = document.elementFromPoint(event.clientX, event.clientY);
    if (under === drawing) add({x: 0, y: 0, z: 0, ...toRoom(pixelsOf(event))});
  });
  document.addEventListener('focusin', (event) => {
    const symbol = symbolOf(channelOf(event));
    if (symbol && !drawing.onpointermove) select(channelOf(event));
  });
  document.addEventListener('keydown', onKey);
  const groups = inputById('group');
  groups.addEventListener('change', () => {
    const channels = state.venue.loudspeakers.filter((one) => one.group === groups.value).map((one) => one.channel);
    select(channels[0] || 0, channels);
    groups.value = '';
  });
  on(['venue'], () => state.dragging || groups.replaceChildren(
    html('option', {value: ''}, 'Select a group'),
    ...[...new Set(state.venue.loudspeakers.map((one) => one.group || ''))].filter(Boolean).map((name) =>
      html('option', {value: name}, name))));
  const tools = {add: () => add(freePlace()), remove: removeSelected, mute: muteSelected, undo: () => step(-1), redo: () => step(1)};
  for (const [id, action] of Object.entries(tools)) byId(id).addEventListener('click', action);
  on(['venue', 'selection'], () => {
    inputById('remove').disabled = inputById('mute').disabled = !selectedLoudspeaker();
    inputById('undo').disabled = !canStep(-1);
    inputById('redo').disabled = !canStep(1);
  });
}
