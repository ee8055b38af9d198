// Draws the plan: the map, the walls, the audience, and the loudspeakers with their aims.
import {paintColourBar, paintMap} from './colours.js';
import {byId, html, inputById, svg, withAttributes} from './dom.js';
import {ownGain, played} from './edits.js';
import {audienceOf} from './room.js';
import {on, selectedLoudspeaker, state} from './state.js';
import {fitView, gridMatrix, toPixels, view, wallPath} from './view.js';

/**
 * Kept between drawings, so that the focus and a drag stay with them.
 * @type {Map<number, SVGElement>}
 */
const symbols = new Map();

/** @param {number} channel */
export const symbolOf = (channel) => symbols.get(channel);

function scaleBar() {
  const most_m = 110 / view.pixelsPerMetre;
  const decade_m = 10 ** Math.floor(Math.log10(most_m));
  const length_m = decade_m * ([5, 2].find((factor) => factor * decade_m <= most_m) || 1);
  const length_px = length_m * view.pixelsPerMetre;
  return [svg('path', {class: 'rule', d: `M12,${view.height - 12}v4h${length_px}v-4`}),
          svg('text', {x: 12 + length_px / 2, y: view.height - 17}, `${Number(length_m.toPrecision(1))} m`)];
}

function drawScenery() {
  const plane = state.venue.plane || 'xy';
  const parts = [...scaleBar(), svg('text', {x: 34, y: 12}, plane === 'xy' ? '↑ front' : '↑ up')];
  if (wallPath(state.map)) parts.push(svg('path', {class: 'walls', d: `${wallPath(state.map)}z`}));
  if (state.map) {
    const matrix = gridMatrix(state.map);
    const corners = state.map.audience.map(([x, y]) => matrix.transformPoint({x, y}));
    parts.push(svg('polygon', {class: 'audience', points: corners.map(({x, y}) => `${x},${y}`).join(' ')}));
  }
  const seats = plane === 'xy' ? audienceOf(state.venue) : [];
  // The map shows the first block, unless another one is chosen.
  for (const name of state.venue.block ? [] : [...new Set(seats.map(({block}) => block))].slice(1)) {
    const corners = seats.filter(({block}) => block === name).map(({x, y}) => toPixels({x, y, z: 0}));
    parts.push(svg('polygon', {class: 'audience', points: corners.join(' ')}));
  }
  byId('scenery').replaceChildren(...parts);
}

/**
 * @param {Loudspeaker} one
 * @param {number} length_px
 * @returns {Pair}
 */
function alongAim(one, length_px) {
  const [x, y] = toPixels(one);
  const [aimX, aimY] = toPixels(played(one).aim);
  const angle = Math.atan2(aimY - view.top, aimX - view.left);
  return [x + length_px * Math.cos(angle), y + length_px * Math.sin(angle)];
}

/** @param {Loudspeaker} one */
function drawSymbol(one) {
  let symbol = symbols.get(one.channel);
  if (!symbol) {
    symbol = svg('g', {'data-channel': one.channel, tabindex: 0, role: 'button'},
                 svg('title'), svg('circle', {r: 11}), svg('text', {}, String(one.channel)));
    symbols.set(one.channel, symbol);
    byId('loudspeakers').append(symbol);
  }
  const raised = Math.abs(one.z) > 0.25 * Math.hypot(one.x, one.y);
  const {misses_widely} = played(one);
  const classes = [raised && 'raised', ownGain(one) === 0 && 'muted', misses_widely && 'misses',
                   [state.selected, ...state.also].includes(one.channel) && 'selected'];
  withAttributes(symbol, {transform: `translate(${toPixels(one)})`, class: classes.filter(Boolean).join(' ')});
  symbol.children[0].textContent = `Channel ${one.channel} ${one.name || ''} at a height of ${one.z.toFixed(2)} m` +
    (misses_widely ? ', which misses the audience' : '');
}

function drawLoudspeakers() {
  const {loudspeakers} = state.venue;
  const channels = new Set(loudspeakers.map((one) => one.channel));
  for (const [channel, symbol] of symbols) {
    if (!channels.has(channel) && symbols.delete(channel)) symbol.remove();
  }
  loudspeakers.forEach(drawSymbol);
  const chosen = selectedLoudspeaker();
  const aims = loudspeakers.map((one) => `M${toPixels(one)}L${alongAim(one, one === chosen ? 40 : 22)}`);
  byId('marks').replaceChildren(svg('path', {class: 'aim', d: aims.join('')}));
  if (state.seat) {
    const [cx, cy] = toPixels(state.seat);
    byId('marks').append(svg('circle', {class: 'seat', cx, cy, r: 6}));
  }
  const [cx, cy] = chosen ? alongAim(chosen, 40) : [0, 0];
  withAttributes(byId('aim-handle'), {cx, cy, visibility: chosen ? 'visible' : 'hidden'});
}

/**
 * Lists the quantities in the menu. If the chosen one is no longer among them, the ILD takes its place.
 * @param {Quantity[]} quantities
 */
function offer(quantities) {
  const choice = inputById('quantity');
  if (choice.children.length === quantities.length) return;
  const chosen = choice.value;
  choice.replaceChildren(...quantities.map(({name, label}) => html('option', {value: name}, label)));
  choice.value = quantities.some(({name}) => name === chosen) ? chosen : 'ild_db';
}

/** @param {Quantity[]} common The quantities that every map has. */
export function startPlan(common) {
  const choice = inputById('quantity');
  offer(common);
  const draw = () => {
    const quantities = [...common, ...state.map ? state.map.further_quantities : []];
    offer(quantities);
    const shown = quantities.findIndex(({name}) => name === choice.value);
    if (!state.dragging) fitView();
    if (state.map) paintMap(state.map, quantities, shown);
    paintColourBar(quantities[shown]);
    drawScenery();
    drawLoudspeakers();
  };
  on(['map'], draw);
  // Before the first map, the loudspeakers would not yet stand where they stay.
  on(['venue', 'selection', 'seat'], () => state.map && drawLoudspeakers());
  choice.addEventListener('change', draw);
  addEventListener('resize', draw);
}
