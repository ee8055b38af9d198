// The room from its right side, in which heights, tilts, the ceiling and the rake can be dragged.
import {byId, svg} from './dom.js';
import {anglesOf, changed, isColumn, played} from './edits.js';
import {audienceOf, shapeOf, snapped, withShape} from './room.js';
import {commit, committed, on, preview, select, selectedLoudspeaker, state} from './state.js';

const frame = {left: 0, top: 0, pixelsPerMetre: 1};

/** @type {(point: {x: number, z: number}) => Pair} */
const place = ({x, z}) => [frame.left + x * frame.pixelsPerMetre, frame.top - z * frame.pixelsPerMetre];

/** @param {Point[]} points */
function fit(points) {
  const {clientWidth, clientHeight} = byId('side');
  const [xs, zs] = [points.map(({x}) => x), points.map(({z}) => z)];
  const [left, right, low, high] = [Math.min(...xs), Math.max(...xs), Math.min(...zs, -1.2), Math.max(...zs, 1)];
  frame.pixelsPerMetre = Math.min((clientWidth - 40) / Math.max(right - left, 1), (clientHeight - 30) / (high - low));
  frame.left = (clientWidth - (left + right) * frame.pixelsPerMetre) / 2;
  frame.top = (clientHeight + (low + high) * frame.pixelsPerMetre) / 2;
}

/**
 * @param {Pair} pixels
 * @param {string} title
 * @param {Record<string, string | number>} attributes
 * @param {(x: number, z: number) => Venue} venueAt
 */
function grip([cx, cy], title, attributes, venueAt) {
  const dot = svg('circle', {cx, cy, r: 5, ...attributes}, svg('title', {}, title));
  dot.addEventListener('pointerdown', (press) => {
    const section = byId('section');
    const box = section.getBoundingClientRect();
    section.setPointerCapture(press.pointerId);
    section.onpointermove = (move) => preview(venueAt((move.clientX - box.left - frame.left) / frame.pixelsPerMetre,
                                                      (frame.top - move.clientY + box.top) / frame.pixelsPerMetre));
    section.onpointerup = section.onpointercancel = () => {
      section.onpointermove = section.onpointerup = section.onpointercancel = null;
      if (state.dragging) commit(state.venue);
    };
    if ('data-side-channel' in attributes) select(Number(attributes['data-side-channel']));
  });
  return dot;
}

/** @param {Loudspeaker} one */
function tipOf(one) {
  const {aim} = played(one);
  const tilt = anglesOf(aim).aim_elevation * Math.PI / 180;
  const [x, y] = place(one);
  return /** @type {Pair} */ ([x + (aim.x < 0 ? -22 : 22) * Math.cos(tilt), y - 22 * Math.sin(tilt)]);
}

/**
 * Returns the ends of a column's boxes in the room. Other loudspeakers have none.
 * @param {Loudspeaker} one
 * @returns {Point[]}
 */
const jointsOf = (one) => (played(one).joints_m || []).map(({x, y, z}) => ({x: one.x + x, y: one.y + y, z: one.z + z}));

/** @param {Loudspeaker} one */
const columnLine = (one) => svg('polyline', {class: 'column', points: jointsOf(one).map(place).join(' ')});

/** @param {Venue} venue */
function ears(venue) {
  const corners = audienceOf(venue);
  const rise = Math.tan(Number(venue.rake || 0) * Math.PI / 180);
  const points = corners.map(({x, z}) => ({x, z: z === undefined ? Number(venue.height || 0) - rise * x : z}));
  const line = svg('path',
    {class: 'ears', d: points.map((point, i) => `${i && corners[i].block === corners[i - 1].block ? 'L' : 'M'}${place(point)}`).join('')});
  const rear = points.reduce((a, b) => (b.x < a.x ? b : a), {x: 0, z: 0});
  if (rear.x > -0.3 || corners[0].z !== undefined) return [line];
  return [line, grip(place(rear), 'Drag to rake the seats', {id: 'rake-grip', class: 'grip'},
                     (_, z) => ({...committed(), rake: Math.max(0, Math.round(Math.atan2(z, -rear.x) * 180 / Math.PI))}))];
}

function draw() {
  const {map, venue} = state;
  if (!map) return;
  if (!state.dragging) fit([...map.section_m, ...venue.loudspeakers, ...venue.loudspeakers.flatMap(jointsOf)]);
  const parts = [svg('polygon', {class: 'side-walls', points: map.section_m.map(place).join(' ')}),
    svg('text', {x: 6, y: 12}, 'Section, front →'), ...ears(venue), ...venue.loudspeakers.filter(isColumn).map(columnLine),
                 svg('path', {class: 'aim', d: venue.loudspeakers.map((one) => `M${place(one)}L${tipOf(one)}`).join('')})];
  const shape = shapeOf(venue);
  if (shape) {
    parts.push(grip(place({x: 0, z: shape.floor_m + shape.height_m}), 'Drag the ceiling', {id: 'ceiling-grip', class: 'grip'},
                    (_, z) => withShape(committed(), {...shape, height_m: snapped(z - shape.floor_m)})));
  }
  const chosen = selectedLoudspeaker();
  for (const one of [...venue.loudspeakers.filter((other) => other !== chosen), ...chosen ? [chosen] : []]) {
    const isSelected = one === chosen || state.also.includes(one.channel);
    const mark = played(one).misses_widely ? 'misses' : '';
    // A column's dot is small, so that its curve shows.
    parts.push(grip(place(one), `Channel ${one.channel}`,
      {'data-side-channel': one.channel, class: isSelected ? 'selected' : mark, r: isColumn(one) ? 3.5 : 5},
                    (_, z) => changed(committed(), one.channel, {z: snapped(z)})));
  }
  if (chosen) {
    parts.push(grip(tipOf(chosen), 'Drag to tilt', {id: 'tilt-grip', class: 'selected', r: 4},
                    (x, z) => changed(committed(), chosen.channel,
                      {aim_elevation: Math.round(Math.atan2(z - chosen.z, Math.abs(x - chosen.x)) * 180 / Math.PI)})));
  }
  byId('section').replaceChildren(...parts);
}

export function startSection() {
  on(['venue', 'map', 'selection'], draw);
  addEventListener('resize', draw);
}
