// Converts between the room, the map's grid and the plan's pixels. On a floor plan, the front is up.
import {byId} from './dom.js';
import {state} from './state.js';

/**
 * The room's axes that run to the right (with a sign) and up.
 * @type {Record<string, [Axis, number, Axis]>}
 */
const planes = {xy: ['y', -1, 'x'], xz: ['x', 1, 'z'], yz: ['y', -1, 'z']};
const margin_px = 26;

export const view = {width: 1, height: 1, pixelsPerMetre: 1, left: 0, top: 0};
export const axes = () => planes[String(state.venue.plane)] || planes.xy;
export const showsFloorPlan = () => axes() === planes.xy;

/**
 * @param {Point} point
 * @returns {Pair}
 */
export function toPixels(point) {
  const [right, sign, up] = axes();
  return [view.left + sign * point[right] * view.pixelsPerMetre, view.top - point[up] * view.pixelsPerMetre];
}

/**
 * Returns the pixels of a point on the floor plan, whatever its height.
 * @param {Corner} point
 */
export const floorToPixels = ({x, y}) => toPixels({x, y, z: 0});

/**
 * The two coordinates that the plan shows, to a centimetre.
 * @param {Pair} pixels
 * @returns {Partial<Point>}
 */
export function toRoom([x, y]) {
  const [right, sign, up] = axes();
  const metres = (/** @type {number} */ pixels) => Math.round(100 * pixels / view.pixelsPerMetre) / 100;
  return {[right]: metres(sign * (x - view.left)), [up]: metres(view.top - y)};
}

/**
 * From shares of the grid's two axes to pixels.
 * @param {SeatMap} map
 */
export function gridMatrix(map) {
  const [[x, y], first, second] = map.corners.map(toPixels);
  return new DOMMatrix([first[0] - x, first[1] - y, second[0] - x, second[1] - y, x, y]);
}

/**
 * The point of the mapped plane, which may be raised or raked.
 * @param {SeatMap} map
 * @param {Pair} pixels
 * @returns {Point}
 */
export function seatAt(map, [x, y]) {
  const share = gridMatrix(map).inverse().transformPoint({x, y});
  const [start, first, second] = map.corners;
  const along = (/** @type {Axis} */ axis) =>
    Math.round(100 * (start[axis] + share.x * (first[axis] - start[axis]) + share.y * (second[axis] - start[axis]))) / 100;
  return {x: along('x'), y: along('y'), z: along('z')};
}

/** @param {SeatMap | null} map */
export const wallCorners = (map) => (map && map.outline_m) || [];

/** @param {SeatMap | null} map */
export const wallPath = (map) => wallCorners(map).map((corner, i) => `${i ? 'L' : 'M'}${toPixels(corner)}`).join('');

/** Shows all that there is. */
export function fitView() {
  const [right, sign, up] = axes();
  const points = [...state.venue.loudspeakers, ...state.map ? state.map.corners : [], ...wallCorners(state.map)];
  const [across, upward] = [points.map((point) => sign * point[right]), points.map((point) => point[up])].map((values) => {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return {middle: (low + high) / 2, size: Math.max(high - low, 0.5)};
  });
  view.width = byId('plan').clientWidth;
  view.height = byId('plan').clientHeight;
  view.pixelsPerMetre = Math.min((view.width - 2 * margin_px) / across.size, (view.height - 2 * margin_px) / upward.size);
  view.left = view.width / 2 - across.middle * view.pixelsPerMetre;
  view.top = view.height / 2 + upward.middle * view.pixelsPerMetre;
}
