// The cues of the chosen seat, band by band.
import {byId, messageOf, svg} from './dom.js';
import {mapIsFinal} from './maps.js';
import {ask, Superseded} from './server.js';
import {on, state} from './state.js';

/** @param {Point} seat */
export const seatText = ({x, y, z}) => `${x},${y},${z}`;

/**
 * @param {string} title
 * @param {number[]} centres_hz
 * @param {number[]} values
 * @param {Pair} range
 * @param {number[]} thresholds
 */
function chart(title, centres_hz, values, [low, high], thresholds) {
  const [left, width, top, height] = [22, 220, 16, 48];
  const [first_hz, last_hz] = [centres_hz[0], centres_hz[centres_hz.length - 1]];
  const x = (/** @type {number} */ hz) => left + width * (Math.log(hz / first_hz) / Math.log(last_hz / first_hz) || 0);
  const y = (/** @type {number} */ value) => top + height * (high - value) / (high - low);
  const ticks_hz = [250, 1000, 4000].filter((hz) => hz >= first_hz && hz <= last_hz);
  return svg('svg', {viewBox: '0 0 246 80', role: 'img', 'aria-label': title},
             svg('text', {x: left, y: 12}, title), svg('rect', {class: 'frame', x: left, y: top, width, height}),
             ...[low, high].map((value) => svg('text', {x: left - 3, y: y(value) + 3, 'text-anchor': 'end'}, String(value))),
             ...ticks_hz.map((hz) => svg('text', {x: x(hz), y: 76, 'text-anchor': 'middle'}, hz < 1000 ? `${hz} Hz` : `${hz / 1000} kHz`)),
             ...thresholds.map((value) => svg('path', {class: 'threshold', d: `M${left},${y(value)}h${width}`})),
             svg('polyline', {class: 'curve', points: values.map((value, i) => `${x(centres_hz[i])},${y(value)}`).join(' ')}));
}

/** @param {StudyOption[]} options */
export function startSeat(options) {
  const setting = (/** @type {string} */ key) => Number(state.venue[key] || options.filter((one) => one.key === key)[0].fallback);
  on(['seat', 'map'], async () => {
    const {seat, venue} = state;
    if (!seat || !mapIsFinal()) return;
    try {
      const {fields} = await ask('probe', venue, {at: seatText(seat), lane: 'seat'});
      if (seat !== state.seat || venue !== state.venue) return;
      const {ic, ild_db, sweet, enveloped, direct_envelopment, bands} = /** @type {Seat} */ (fields.seats[0]);
      const [icJnd, ildJnd] = [setting('ic_jnd'), setting('ild_jnd')];
      const reach = Math.ceil(Math.max(2 * ildJnd, ...bands.ild_db.map(Math.abs)));
      const verdict = enveloped ? 'sweet and enveloped' : sweet ? 'sweet, but not enveloped' : 'not sweet';
      byId('seat-text').textContent = `The seat at ${seat.x}, ${seat.y} m is ${verdict}. ` +
        `Its direct sound has an envelopment of ${direct_envelopment.toFixed(0)}.`;
      byId('bands').replaceChildren(
        chart(`IC: ${ic.toFixed(2)} on average`, bands.centre_hz, bands.ic, [0, 1], [icJnd]),
        chart(`ILD: ${ild_db.toFixed(1)} dB on average`, bands.centre_hz, bands.ild_db, [-reach, reach], [-ildJnd, ildJnd]));
      byId('seat').hidden = false;
    } catch (error) {
      if (!(error instanceof Superseded)) byId('seat-text').textContent = messageOf(error);
    }
  });
}
