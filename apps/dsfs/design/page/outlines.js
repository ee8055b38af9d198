// Edits the outlines of the room and of the audience at one handle. Each edit is a pure function from one venue to the next.
import {audienceOf, shapeOf, tidy, withAudience, withSeatAt, withShape} from './room.js';

/** A triangle is the smallest outline. */
const leastCorners = 3;

/**
 * Returns the points at which the handles of one kind stand. A wall counts as the corner at which it starts.
 * @param {Venue} venue
 * @param {HandleKind} kind
 * @returns {Corner[]}
 */
export function cornersOf(venue, kind) {
  if (kind === 'central-seat') return [{x: 0, y: 0}];
  if (kind === 'audience-corner') return audienceOf(venue);
  const shape = shapeOf(venue);
  return shape ? shape.corners : [];
}

/**
 * Tells whether the venue has this handle, which an edit or an undo can take away.
 * @param {Venue} venue
 * @param {Handle} handle
 */
export const hasHandle = (venue, {kind, index}) => index < cornersOf(venue, kind).length;

/**
 * @param {Venue} venue
 * @param {Handle} handle
 */
export const cornerAt = (venue, {kind, index}) => cornersOf(venue, kind)[index];

/**
 * Returns the next handle around the outline. Each block of an audience is an outline of its own.
 * @param {Venue} venue
 * @param {Handle} handle
 * @returns {Handle}
 */
function nextHandle(venue, {kind, index}) {
  const corners = cornersOf(venue, kind);
  const isInBlock = (/** @type {Corner} */ corner) => corner.block === corners[index].block;
  const closesOutline = index + 1 === corners.length || !isInBlock(corners[index + 1]);
  return {kind, index: closesOutline ? corners.findIndex(isInBlock) : index + 1};
}

/**
 * Returns the edge that runs from the handle's corner to the next.
 * @param {Venue} venue
 * @param {Handle} handle
 * @returns {Edge}
 */
export const edgeAt = (venue, handle) => ({start: cornerAt(venue, handle), end: cornerAt(venue, nextHandle(venue, handle))});

/**
 * Returns an edge's length on the floor plan, in metres.
 * @param {Edge} edge
 */
export const lengthOf = ({start, end}) => Math.hypot(end.x - start.x, end.y - start.y);

/**
 * Returns an edge's middle, which lies in the same block and has a height if its ends do.
 * @param {Edge} edge
 * @returns {Corner}
 */
export function middleOf({start, end}) {
  const middle = {...start, x: tidy((start.x + end.x) / 2), y: tidy((start.y + end.y) / 2)};
  if (start.z !== undefined && end.z !== undefined) middle.z = tidy((start.z + end.z) / 2);
  return middle;
}

/**
 * Returns a copy of the list with any number of items in the place of one.
 * @template T
 * @param {T[]} list
 * @param {number} index
 * @param {T[]} items
 */
const spliced = (list, index, items) => [...list.slice(0, index), ...items, ...list.slice(index + 1)];

/**
 * Puts any number of corners in the place of one. The walls that start at them take the material of the wall that they replace.
 * @param {Venue} venue
 * @param {Handle} handle
 * @param {Corner[]} replacements
 * @returns {Venue}
 */
function withCornerReplaced(venue, {kind, index}, replacements) {
  const corners = spliced(cornersOf(venue, kind), index, replacements);
  if (kind === 'audience-corner') return withAudience(venue, corners);
  const shape = shapeOf(venue);
  if (!shape) return venue;
  const materials = spliced(shape.materials, index, replacements.map(() => shape.materials[index]));
  return withShape(venue, {...shape, corners, materials});
}

/**
 * Moves a corner or the central seat.
 * @param {Venue} venue
 * @param {Handle} handle
 * @param {Partial<Point>} coordinates Those that are left out stay as they are.
 * @returns {Venue}
 */
export function withHandleMoved(venue, handle, coordinates) {
  const target = {...cornerAt(venue, handle), ...coordinates};
  if (handle.kind === 'central-seat') return withSeatAt(venue, target);
  return withCornerReplaced(venue, handle, [target]);
}

/**
 * Adds a corner in the middle of the edge that starts at the handle.
 * @param {Venue} venue
 * @param {Handle} handle
 * @returns {Venue}
 */
export function withEdgeSplit(venue, handle) {
  const edge = edgeAt(venue, handle);
  return withCornerReplaced(venue, handle, [edge.start, middleOf(edge)]);
}

/**
 * Tells whether the corner's outline would still enclose an area without it.
 * @param {Venue} venue
 * @param {Handle} handle
 */
export function canRemoveCorner(venue, handle) {
  const {block} = cornerAt(venue, handle);
  const outline = cornersOf(venue, handle.kind).filter((corner) => corner.block === block);
  return outline.length > leastCorners;
}

/**
 * Removes a corner, which canRemoveCorner() must allow. The wall that ended there runs on to the next corner.
 * @param {Venue} venue
 * @param {Handle} handle
 * @returns {Venue}
 */
export const withoutCorner = (venue, handle) => withCornerReplaced(venue, handle, []);

/**
 * Gives a wall a new length by moving the corner at its end along it.
 * @param {Venue} venue
 * @param {Handle} wall
 * @param {number} length_m
 * @returns {Venue}
 */
export function withWallLength(venue, wall, length_m) {
  const edge = edgeAt(venue, wall);
  const {start, end} = edge;
  const factor = length_m / lengthOf(edge);
  const newEnd = {x: start.x + factor * (end.x - start.x), y: start.y + factor * (end.y - start.y)};
  return withHandleMoved(venue, nextHandle(venue, wall), newEnd);
}

/**
 * Returns a wall's own material, if it has one.
 * @param {Venue} venue
 * @param {Handle} wall
 * @returns {Material | undefined}
 */
export function materialOf(venue, wall) {
  const shape = shapeOf(venue);
  return shape ? shape.materials[wall.index] : undefined;
}

/**
 * Gives a wall a material of its own. Without one it takes that of all walls.
 * @param {Venue} venue
 * @param {Handle} wall
 * @param {Material | undefined} material
 * @returns {Venue}
 */
export function withWallMaterial(venue, wall, material) {
  const shape = shapeOf(venue);
  if (!shape) return venue;
  return withShape(venue, {...shape, materials: spliced(shape.materials, wall.index, [material])});
}
