// Writes edits of the room, the audience and the central seat into a venue.
//
// A venue holds each of these twice: as options, which the server reads, and as the numbers in `venue.geometry`, which the
// page reads. Every function here writes both, and returns a new venue.

/** An outline with more corners than this is too dense to drag. */
const mostDraggableCorners = 40;
const micrometreDecimals = 6;
const snapsPerMetre = 10;
const absorptionDecimals = 3;

/**
 * Rounds to a micrometre, which removes the noise of binary arithmetic from a length that is written down.
 * @param {number} metres
 */
export const tidy = (metres) => Number(metres.toFixed(micrometreDecimals));

/**
 * Rounds to 10 cm, the step in which the room is dragged.
 * @param {number} metres
 */
export const snapped = (metres) => Math.round(snapsPerMetre * metres) / snapsPerMetre;

/**
 * @param {Corner} corner
 * @returns {Corner}
 */
const tidyCorner = ({x, y}) => ({x: tidy(x), y: tidy(y)});

/**
 * Returns the materials that the venue gives, by the names of their surfaces.
 * @param {Venue} venue
 * @returns {Record<string, Material>}
 */
export const surfacesOf = (venue) => venue.surface || {};

/**
 * Returns the shape of a box or a floor plan. A dome, a model, a volume and the free field have none.
 * @param {Venue} venue
 * @returns {Shape | null}
 */
export function shapeOf(venue) {
  const {room} = venue.geometry;
  if (!room) return null;
  const surfaces = surfacesOf(venue);
  const materials = room.wall_names.map((name) => surfaces[name]);
  return {corners: room.corners, floor_m: room.floor_m, height_m: room.height_m, materials};
}

/**
 * Gives the room a new shape, which is written as a floor plan even if it was a box. A venue without a shape stays as it is.
 * @param {Venue} venue
 * @param {Shape} shape
 * @returns {Venue}
 */
export function withShape(venue, shape) {
  const before = venue.geometry.room;
  if (!before) return venue;

  /** @type {RoomGeometry} */
  const plan = {
    corners: shape.corners.map(tidyCorner),
    floor_m: tidy(shape.floor_m),
    height_m: tidy(shape.height_m),
    wall_names: shape.corners.map((_, index) => `wall${index + 1}`),
  };

  const surfaces = {...surfacesOf(venue)};
  for (const name of before.wall_names) delete surfaces[name];
  for (const [index, material] of shape.materials.entries()) {
    if (material !== undefined) surfaces[plan.wall_names[index]] = material;
  }

  return {
    ...venue,
    room: `plan:${plan.corners.map(({x, y}) => `${x},${y}`).join(';')}`,
    room_height: plan.height_m,
    floor: plan.floor_m,
    room_seat: undefined,
    // A box has its T60 in the option `room`, where a plan cannot.
    t60: before.box_t60_s ? before.box_t60_s.join(',') : venue.t60,
    surface: Object.keys(surfaces).length > 0 ? surfaces : undefined,
    geometry: {...venue.geometry, room: plan},
  };
}

/**
 * Replaces the room's T60 by the absorption that it gave to the surfaces without a material. T60 then follows a change of
 * material, where otherwise those surfaces would make up for it.
 * @param {Venue} venue
 * @param {MappedSurface[]} mapped The surfaces as the last map found them.
 * @returns {Venue}
 */
export function withoutT60(venue, mapped) {
  const given = surfacesOf(venue);
  const isWall = (/** @type {string} */ name) => name !== 'floor' && name !== 'ceiling';
  const hasMaterial = (/** @type {string} */ name) => name in given || (isWall(name) && 'walls' in given);
  const withoutMaterial = mapped.find(({name}) => !hasMaterial(name));
  const shape = shapeOf(venue);
  if (!shape || !withoutMaterial) return venue;

  const absorption = withoutMaterial.absorption.map((share) => share.toFixed(absorptionDecimals)).join(',');
  const plan = withShape(venue, shape);
  return {...plan, t60: undefined, surface: {floor: absorption, ceiling: absorption, walls: absorption, ...surfacesOf(plan)}};
}

/**
 * Gives the floor or the ceiling a material. Without one it takes that of the walls, or keeps its own if they have none.
 * @param {Venue} venue
 * @param {string} name
 * @param {Material | undefined} material
 * @returns {Venue}
 */
export function withSurfaceMaterial(venue, name, material) {
  const surfaces = surfacesOf(venue);
  return {...venue, surface: {...surfaces, [name]: material || surfaces.walls || surfaces[name]}};
}

/**
 * Returns the corners of the audience, block after block. There are none if the outline is round, follows the loudspeakers or
 * is too dense to drag.
 * @param {Venue} venue
 * @returns {Corner[]}
 */
export function audienceOf(venue) {
  const corners = venue.geometry.audience;
  return corners.length <= mostDraggableCorners ? corners : [];
}

/**
 * Gives the audience new corners.
 * @param {Venue} venue
 * @param {Corner[]} corners Either all of them name their block, or none does.
 * @returns {Venue}
 */
export function withAudience(venue, corners) {
  if (hasBlocks(corners)) return {...venue, audience: corners, geometry: {...venue.geometry, audience: corners}};
  const outline = corners.map(tidyCorner);
  return {...venue, audience: outline.map(({x, y}) => [x, y]), geometry: {...venue.geometry, audience: outline}};
}

/** @param {Corner[]} corners */
const hasBlocks = (corners) => corners.some(({block}) => block !== undefined);

/**
 * Sets the point that the listeners face, or that the loudspeakers aim at.
 * @param {Venue} venue
 * @param {'face' | 'aim'} option
 * @param {Corner} point
 * @returns {Venue}
 */
function withTarget(venue, option, point) {
  const coordinates = point.z === undefined ? [point.x, point.y] : [point.x, point.y, point.z];
  return {...venue, [option]: coordinates.join(','), geometry: {...venue.geometry, [option]: point}};
}

/**
 * Moves the central seat. Positions count from that seat, so the room, the loudspeakers and the points that are faced or aimed
 * at move the other way. An audience in blocks stays where it is in the room, and any other goes with the seat.
 * @param {Venue} venue
 * @param {Corner} seat The new seat, counted from the present one.
 * @returns {Venue}
 */
export function withSeatAt(venue, seat) {
  /** @type {<T extends Corner>(point: T) => T} */
  const fromSeat = (point) => ({...point, x: tidy(point.x - seat.x), y: tidy(point.y - seat.y)});
  const shape = shapeOf(venue);
  const audience = audienceOf(venue);
  const {face, aim} = venue.geometry;

  /** @type {Venue} */
  let moved = {...venue, loudspeakers: venue.loudspeakers.map(fromSeat)};
  if (shape) moved = withShape(moved, {...shape, corners: shape.corners.map(fromSeat)});
  if (hasBlocks(audience)) moved = withAudience(moved, audience.map(fromSeat));
  if (face) moved = withTarget(moved, 'face', fromSeat(face));
  if (aim) moved = withTarget(moved, 'aim', fromSeat(aim));
  return moved;
}
