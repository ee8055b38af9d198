// Reads the room and the audience out of a venue, and writes edits of them back.
import {state} from './state.js';

const boxWalls = ['front', 'left', 'rear', 'right'];

/** @param {number} metres */
export const tidy = (metres) => Number(metres.toFixed(6));
/** @param {number} metres */
export const snapped = (metres) => Math.round(10 * metres) / 10;

/** @param {Venue} venue */
export const surfacesOf = (venue) => ({.../** @type {Record<string, unknown>} */ (venue.surface || {})});

/**
 * @param {Venue} venue
 * @returns {Shape | null} Null for a dome, a model, a volume and the free field.
 */
export function shapeOf(venue) {
  const text = String(venue.room || '');
  const surfaces = surfacesOf(venue);
  if (text.startsWith('plan:')) {
    const corners = text.slice(5).split(';').map((pair) => pair.split(',').map(Number)).map(([x, y]) => ({x, y}));
    return {corners, floor_m: Number('floor' in venue ? venue.floor : -1.2), height_m: Number(venue.room_height),
            materials: corners.map((_, i) => surfaces[`wall${i + 1}`])};
  }
  const [length, width, height_m] = text.split(',')[0].split('x').map(Number);
  if (!(length * width * height_m > 0)) return null;
  const [x, y, z] = venue.room_seat ? String(venue.room_seat).split(',').map(Number) : [length / 2, width / 2, 1.2];
  const corners = [{x: length - x, y: -y}, {x: length - x, y: width - y}, {x: -x, y: width - y}, {x: -x, y: -y}];
  return {corners, floor_m: -z, height_m, materials: boxWalls.map((name) => surfaces[name])};
}

/**
 * An edited box becomes a plan.
 * @param {Venue} venue
 * @param {Shape} shape
 * @returns {Venue}
 */
export function withShape(venue, {corners, floor_m, height_m, materials}) {
  const surface =
    Object.fromEntries(Object.entries(surfacesOf(venue)).filter(([name]) => !/^wall\d+$/.test(name) && !boxWalls.includes(name)));
  materials.forEach((material, i) => material === undefined || Object.assign(surface, {[`wall${i + 1}`]: material}));
  const t60 = String(venue.room).startsWith('plan:') ? venue.t60 : String(venue.room).split(',').slice(1).join(',');
  return {...venue, room: `plan:${corners.map(({x, y}) => `${tidy(x)},${tidy(y)}`).join(';')}`, room_height: tidy(height_m),
    floor: tidy(floor_m),
          room_seat: undefined, t60: t60 || undefined, surface: Object.keys(surface).length > 0 ? surface : undefined};
}

/**
 * The surfaces that took their absorption from T60 keep it, so that T60 follows a change of material.
 * @param {Venue} venue
 * @returns {Venue}
 */
export function withoutT60(venue) {
  const [shape, named] = [shapeOf(venue), surfacesOf(venue)];
  const all = state.map && state.map.room ? state.map.room.surfaces : [];
  const bare = all.find(({name}) => !(name in named) && (name === 'floor' || name === 'ceiling' || !('walls' in named)));
  if (!shape || !bare) return venue;
  const rest = bare.absorption.map((value) => value.toFixed(3)).join(',');
  const plan = withShape(venue, shape);
  return {...plan, t60: undefined, surface: {floor: rest, ceiling: rest, walls: rest, ...surfacesOf(plan)}};
}

/**
 * Those of all blocks, in order. Empty for an outline with too many to drag, such as a circle.
 * @param {Venue} venue
 * @returns {Corner[]}
 */
export function audienceOf(venue) {
  const {map} = state;
  let corners = [];
  if (Array.isArray(venue.audience)) {
    corners = venue.audience.map((corner) => (Array.isArray(corner) ? {x: corner[0], y: corner[1]} : corner));
  } else if (map && String(venue.audience).startsWith('rect:')) {
    const [x, y] = String(venue.audience).slice(5).split('x').map((size) => Number(size) / 2);
    corners = [{x, y}, {x: -x, y}, {x: -x, y: -y}, {x, y: -y}];
  }
  return corners.length <= 40 ? corners : [];
}

/**
 * @param {Venue} venue
 * @param {Corner[]} corners
 * @returns {Venue}
 */
export const withAudience = (venue, corners) =>
  ({...venue, audience: corners.map((corner) => (corner.block === undefined ? [tidy(corner.x), tidy(corner.y)] : corner))});

/**
 * Within its own block.
 * @param {Corner[]} corners
 * @param {number} place
 */
export const nextPlace = (corners, place) =>
  (corners[place + 1] && corners[place + 1].block === corners[place].block ? place + 1
    : corners.findIndex(({block}) => block === corners[place].block));

/**
 * Everything counts from the central seat, so all else moves the other way. The audience goes with the seat, unless it has blocks.
 * @param {Venue} venue
 * @param {Corner} to
 * @returns {Venue}
 */
export function withSeatAt(venue, to) {
  const shape = shapeOf(venue);
  /** @type {<T extends Corner>(point: T) => T} */
  const back = (point) => ({...point, x: tidy(point.x - to.x), y: tidy(point.y - to.y)});
  let moved = shape ? withShape(venue, {...shape, corners: shape.corners.map(back)}) : {...venue};
  if (audienceOf(venue).some(({block}) => block !== undefined)) moved = withAudience(moved, audienceOf(venue).map(back));
  for (const key of ['face', 'aim'].filter((name) => String(venue[name]).includes(','))) {
    const [x, y, ...z] = String(venue[key]).split(',').map(Number);
    moved[key] = [tidy(x - to.x), tidy(y - to.y), ...z].join(',');
  }
  return {...moved, loudspeakers: venue.loudspeakers.map(back)};
}
