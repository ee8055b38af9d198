// A new venue, from its kind and its sizes.
import {byId, html, inputById, messageOf} from './dom.js';
import {fittedToRoom} from './files.js';
import {snapped} from './room.js';
import {ask, venueIn} from './server.js';
import {commit, isUntouched} from './state.js';

/** @type {(length: number, width: number) => string} */
const seats = (length, width) => `rect:${snapped(length)}x${snapped(width)}`;

/**
 * A frontal system, and surrounds along both sides of a room whose half widths are given at its front and its rear.
 * @type {(length: number, front: number, rear: number, z: number, rise: number) => object[]}
 */
function frontAndSides(length, front, rear, z, rise) {
  const at = (/** @type {number} */ x, /** @type {number} */ y, /** @type {string} */ group) =>
    ({x: snapped(x), y: snapped(y), z: snapped(z + Math.max(0, -rise * x)), group});
  const sides = [0.3, 0.5, 0.7, 0.9].flatMap((back) =>
    [1, -1].map((side) => at(length * (0.5 - back), side * (front + back * (rear - front) - 0.3), 'surround')));
  return [...[0.6, 0, -0.6].map((share) => at(length / 2 - 0.5, share * front, 'front')), ...sides];
}

/** @type {Record<string, {sizes: number[], venue: (length: number, width: number, height: number) => object}>} */
const kinds = {
  'Living room': {sizes: [6, 4.5, 2.6], venue: (l, w, h) =>
    ({layout: '5.1,radius=3', room: `${l}x${w}x${h},0.45`, surface: {floor: 'carpet'}, audience: seats(0.9, 2), yaw: 0})},
  Studio: {sizes: [7, 5.5, 3], venue: (l, w, h) => ({layout: '7.1.4,radius=3', room: `${l}x${w}x${h},0.25`, audience: seats(2, 2)})},
  Cinema: {sizes: [20, 14, 8], venue: (l, w, h) =>
    ({loudspeakers: frontAndSides(l, w / 2, w / 2, h / 4, 0.14), room: `${l}x${w}x${h},0.5`, rake: 8,
      room_seat: `${l / 2},${w / 2},${snapped(1.2 + 0.05 * l)}`,
      surface: {floor: 'seats'}, audience: seats(0.6 * l, 0.7 * w), face: `${l / 2},0`})},
  Hall: {sizes: [24, 18, 10], venue: (l, w, h) =>
    ({loudspeakers: frontAndSides(l, w / 2, w / 2, h / 5, 0), room: `${l}x${w}x${h},1.4`, surface: {floor: 'audience'},
      audience: seats(0.6 * l, 0.6 * w), face: `${l / 2},0`})},
  Dome: {sizes: [14, 14, 9], venue: (l, _, h) =>
    ({layout: `hemisphere:24,radius=${l / 2}`, room: `dome:${l / 2}`, room_height: Math.max(0, h - l / 2), t60: 0.6,
      surface: {floor: 'seats'}, audience: `circle:${snapped(l / 4)}`})},
};

async function create() {
  const name = inputById('kind').value;
  const [length, width, height] = ['length', 'width', 'height'].map((id) => Number(inputById(`start-${id}`).value.replace(',', '.')));
  try {
    if (!(Math.min(length, width, height) >= 2)) throw new Error('Each size must be a number of at least 2 m.');
    const opened = await ask('open', JSON.stringify(kinds[name].venue(length, width, height)), {name: 'new.dsfs'});
    const venue = await fittedToRoom(venueIn(opened.fields));
    commit({...venue, name}, []);
    byId('starter').hidden = true;
  } catch (error) {
    byId('start-error').textContent = messageOf(error);
  }
}

/** @param {Start} start */
export function startStarter(start) {
  const kind = inputById('kind');
  const fill = () =>
    ['length', 'width', 'height'].forEach((id, i) => { inputById(`start-${id}`).value = String(kinds[kind.value].sizes[i]); });
  kind.append(...Object.keys(kinds).map((name) => html('option', {}, name)));
  kind.addEventListener('change', fill);
  fill();
  byId('create').addEventListener('click', create);
  byId('new').addEventListener('click', () => {
    byId('starter').hidden = !byId('starter').hidden;
    kind.focus();
  });
  byId('starter').hidden = !(start.is_fresh && isUntouched());
}
