// Paints one quantity of the map, the enveloped area's edge and the colour bar.
import {byId} from './dom.js';
import {gridMatrix, view, wallPath} from './view.js';

const cells = document.createElement('canvas');

/** @param {HTMLCanvasElement} canvas */
const contextOf = (canvas) => /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));

/**
 * @param {Float32Array} values
 * @param {number} side
 * @param {Quantity} quantity
 */
function colourCells(values, side, {low, high, colours}) {
  const image = new ImageData(side, side);
  const last = colours.length - 1;
  values.forEach((value, i) => {
    const place = Math.min(Math.max((value - low) / (high - low) || 0, 0), 1) * last;
    const below = Math.min(Math.floor(place), last - 1);
    for (let part = 0; part < 3; ++part) {
      image.data[4 * i + part] = 255 * (colours[below][part] + (place - below) * (colours[below + 1][part] - colours[below][part]));
    }
    image.data[4 * i + 3] = 255;
  });
  cells.width = cells.height = side;
  contextOf(cells).putImageData(image, 0, 0);
}

/**
 * Where the values pass 1, by marching squares, in shares of the grid's axes.
 * @param {Float32Array} values
 * @param {number} side
 */
function edgeOf(values, side) {
  const edge = new Path2D();
  const corners = [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]];
  for (let row = 0; row + 1 < side; ++row) {
    for (let column = 0; column + 1 < side; ++column) {
      let crossings = 0;
      for (let i = 0; i < 4; ++i) {
        const [from, to] = [corners[i], corners[i + 1]];
        const a = values[(row + from[1]) * side + column + from[0]] - 1;
        const b = values[(row + to[1]) * side + column + to[0]] - 1;
        if (a <= 0 === b <= 0) continue;
        const share = a / (a - b);
        edge[crossings++ % 2 ? 'lineTo' : 'moveTo']((column + from[0] + share * (to[0] - from[0])) / (side - 1),
                                                    (row + from[1] + share * (to[1] - from[1])) / (side - 1));
      }
    }
  }
  return edge;
}

/**
 * @param {SeatMap} map
 * @param {Quantity[]} quantities
 * @param {number} shown
 */
export function paintMap(map, quantities, shown) {
  const canvas = /** @type {HTMLCanvasElement} */ (byId('map'));
  const layer = (/** @type {number} */ index) => map.layers.subarray(index * map.side ** 2, (index + 1) * map.side ** 2);
  const inPixels = (/** @type {Path2D} */ shape) => {
    const path = new Path2D();
    path.addPath(shape, gridMatrix(map));
    return path;
  };
  canvas.width = view.width * devicePixelRatio;
  canvas.height = view.height * devicePixelRatio;
  const context = contextOf(canvas);
  context.scale(devicePixelRatio, devicePixelRatio);
  if (wallPath(map)) context.clip(new Path2D(`${wallPath(map)}z`));

  colourCells(layer(shown), map.side, quantities[shown]);
  const paint = (/** @type {number} */ opacity) => {
    const {a, b, c, d, e, f} = gridMatrix(map);
    context.save();
    context.transform(a, b, c, d, e, f);
    context.globalAlpha = opacity;
    context.drawImage(cells, 0.5, 0.5, map.side - 1, map.side - 1, 0, 0, 1, 1);
    context.restore();
  };
  // Nothing outside the audience may look like a good seat.
  context.filter = 'grayscale(1)';
  paint(0.2);
  context.filter = 'none';
  if (map.audience.length > 2) context.clip(inPixels(new Path2D(`M${map.audience.join('L')}z`)));
  paint(1);
  const edge = inPixels(edgeOf(layer(quantities.length), map.side));
  context.lineCap = 'round';
  for (const [colour, width] of /** @type {const} */ ([['#1c2430', 3.5], ['#fff', 2]])) {
    context.strokeStyle = colour;
    context.lineWidth = width;
    context.stroke(edge);
  }
}

/** @param {Quantity} quantity */
export function paintColourBar({low, high, unit, colours}) {
  const stops = colours.map((colour) => `rgb(${colour.map((part) => Math.round(255 * part))})`);
  byId('bar').style.background = `linear-gradient(to right, ${stops})`;
  byId('bar-low').textContent = String(low);
  byId('bar-high').textContent = `${high} ${unit}`;
}
