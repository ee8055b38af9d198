// Plays the chosen seat and the central one in step, and fades between them.
import {byId, messageOf, showError} from './dom.js';
import {mapIsFinal} from './maps.js';
import {seatText} from './seat.js';
import {ask, Superseded} from './server.js';
import {on, state} from './state.js';

const buttons = ['hear-seat', 'hear-centre'];
const fade_s = 0.01;

/** @type {AudioContext} */
let context;
/** @type {{source: AudioBufferSourceNode, volume: GainNode}[]} */
let voices = [];
/** What the voices play. */
let loaded = {venue: {}, seat: {}};
/** A place in `buttons`, or -1 for silence. */
let heard = -1;

function mix() {
  voices.forEach(({volume}, i) => volume.gain.setTargetAtTime(i === heard ? 1 : 0, context.currentTime, fade_s));
  buttons.forEach((id, i) => byId(id).setAttribute('aria-pressed', String(i === heard && voices.length > 0)));
}

/**
 * @param {Float32Array} frames Interleaved.
 * @param {number} sampleRate
 */
function startVoice(frames, sampleRate) {
  const buffer = new AudioBuffer({length: frames.length / 2, numberOfChannels: 2, sampleRate});
  for (const ear of [0, 1]) buffer.copyToChannel(frames.filter((_, i) => i % 2 === ear), ear);
  const source = new AudioBufferSourceNode(context, {buffer, loop: true});
  const volume = new GainNode(context, {gain: 0});
  source.connect(volume).connect(context.destination);
  source.start();
  return {source, volume};
}

function refresh() {
  const {venue, seat} = state;
  mix();
  if (heard < 0 || !seat || !mapIsFinal() || (loaded.venue === venue && loaded.seat === seat)) return;
  ask('listen', venue, {at: seatText(seat), lane: 'listen'}).then(({fields, bytes}) => {
    if (venue !== state.venue || seat !== state.seat) return;
    const samples = new Float32Array(bytes);
    const split = 2 * fields.frames[0];
    for (const {source} of voices) source.stop();
    voices = [samples.subarray(0, split), samples.subarray(split)].map((frames) => startVoice(frames, fields.sample_rate_hz));
    loaded = {venue, seat};
  }).catch((error) => {
    if (error instanceof Superseded) return;
    showError('edit', messageOf(error));
    heard = -1;
  }).finally(mix);
}

export function startListening() {
  [...buttons, 'silence'].forEach((id) => byId(id).addEventListener('click', () => {
    context = context || new AudioContext();
    heard = buttons.indexOf(id);
    refresh();
  }));
  on(['seat', 'map'], refresh);
}
