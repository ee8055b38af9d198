// Writes the length and the material beside each wall, and the lengths of the audience's edges while one of its corners is chosen.
import {byId, svg} from './dom.js';
import {shownHandles} from './handles.js';
import {edgeAt, lengthOf, materialOf, middleOf} from './outlines.js';
import {on, state} from './state.js';
import {floorToPixels} from './view.js';

/** How far a label stands from its edge. A line of text is wider than it is high, so it needs more room sideways. */
const labelOffset_px = {sideways: 38, upright: 16};

/** @param {Handle} handle */
function hasLabel({kind}) {
  if (kind === 'audience-corner') return state.handle !== null && state.handle.kind === kind;
  return kind === 'wall';
}

/**
 * Returns where an edge's label stands: on the side away from the central seat, and so clear of the loudspeakers on a wall.
 * @param {Edge} edge
 */
function labelPosition(edge) {
  const [middleX, middleY] = floorToPixels(middleOf(edge));
  const [seatX, seatY] = floorToPixels({x: 0, y: 0});
  const outwards_rad = Math.atan2(middleY - seatY, middleX - seatX);
  return {
    x: middleX + labelOffset_px.sideways * Math.cos(outwards_rad),
    y: middleY + labelOffset_px.upright * Math.sin(outwards_rad),
  };
}

/**
 * Returns the label of the edge that starts at the handle.
 * @param {Handle} handle
 */
function labelOf(handle) {
  const edge = edgeAt(state.venue, handle);
  const material = handle.kind === 'wall' ? materialOf(state.venue, handle) : undefined;
  return svg('text', {...labelPosition(edge), class: 'length'}, `${lengthOf(edge).toFixed(1)} m ${material || ''}`);
}

function drawLengths() {
  byId('lengths').replaceChildren(...shownHandles().filter(hasLabel).map(labelOf));
}

export function startLengths() {
  on(['venue', 'map', 'handle'], drawLengths);
  addEventListener('resize', drawLengths);
}
