// The optimiser and the planner, with their progress, and a pinned design to compare with.
import {byId, html, inputById, messageOf, showError, svg} from './dom.js';
import {dissolve} from './edits.js';
import {mapIsFinal} from './maps.js';
import {ask, laneName, Superseded, venueIn} from './server.js';
import {percent} from './sizes.js';
import {commit, on, state} from './state.js';

const lane = 'optimize';
const stop = () => ask('stop', '', {lane}).catch((error) => showError('edit', messageOf(error)));

/** @param {boolean} running */
function showRunning(running) {
  inputById('optimize').disabled = inputById('run-plan').disabled = running;
  byId('searching').hidden = !running;
  byId('progress').setAttribute('value', '0');
}

/**
 * @param {string} action
 * @param {Partial<Venue>} subject
 * @param {Record<string, string>} options
 * @param {(fields: any) => string} use Returns what to say.
 */
async function search(action, subject, options, use) {
  const {venue} = state;
  showRunning(true);
  byId('optimized').textContent = '';
  const timer = setInterval(() =>
    ask('progress', '', {of: laneName(lane)}).then(({fields}) => byId('progress').setAttribute('value', fields.done), () => null), 400);
  let outcome = '';
  try {
    const {fields} = await ask(action, subject, {...options, lane});
    if (venue !== state.venue) throw new Superseded();
    showRunning(false);
    outcome = use(fields);
  } catch (error) {
    outcome = error instanceof Superseded ? `The search stopped${venue === state.venue ? '' : ', because the venue changed'}.`
      : messageOf(error);
  }
  clearInterval(timer);
  showRunning(false);
  byId('optimized').textContent = outcome;
}

function optimize() {
  const {venue} = state;
  const free = inputById('free').value;
  search('optimize', venue, {'--free': free}, (fields) => {
    /** @type {Map<number, number>} */
    const gains = new Map(fields.loudspeakers.map((/** @type {Loudspeaker} */ one) => [one.channel, one.gain]));
    const helps = !fields.warnings.some((/** @type {Warning} */ warning) => warning.code === 'gains_unchanged');
    if (helps) commit(fields.venue ? venueIn(fields) : dissolve(venue, ['gains'], (one) => ({gain: gains.get(one.channel)})));
    const change = (/** @type {string} */ key) => `from ${percent(fields.before[key])} to ${percent(fields.after[key])}`;
    return helps ? `That took the sweet share ${change('sweet_fraction')}, and the enveloped share ${change('enveloped_fraction')}.`
      : 'Nothing else envelops more seats.';
  });
}

/** @type {(plans: Plan[], apply: (plan: Plan) => void) => void} */
function showPlans(plans, apply) {
  const x = (/** @type {Plan} */ {count}) => 20 + 200 * count / plans[plans.length - 1].count;
  const y = (/** @type {number} */ share) => 65 - 60 * share;
  const curve = svg('svg', {viewBox: '0 0 240 80'}, svg('rect', {class: 'frame', x: 0, y: 5, width: 240, height: 60}),
                    svg('polyline', {class: 'curve', points: plans.map((one) => `${x(one)},${y(one.enveloped_fraction)}`).join(' ')}));
  const buttons = plans.map((one) => {
    const dot = svg('circle', {cx: x(one), cy: y(one.enveloped_fraction), r: 5});
    curve.append(svg('path', {class: 'threshold', d: `M${x(one)},${y(one.enveloped_range[0])}V${y(one.enveloped_range[1])}`}), dot,
      svg('text', {x: x(one) - 4, y: 77}, String(one.count)));
    const button = html('button', {'data-count': one.count}, `${one.count}: ${percent(one.enveloped_fraction)}`);
    for (const element of [dot, button]) element.addEventListener('click', () => apply(one));
    return button;
  });
  byId('plans').replaceChildren(curve, ...buttons);
}

/** The frontal system stays, and the plan takes the place of all others. */
function plan() {
  const {venue} = state;
  const kept = venue.loudspeakers.filter(({group}) => group === 'front' || group === 'screen');
  const [length, splay] = inputById('plan-kind').value.split(',');
  const kind = {...length ? {'--source': 'column', '--length': length} : {}, ...splay ? {'--splay': splay} : {}};
  search('plan', {...venue, loudspeakers: kept.length > 0 ? kept : undefined},
         {'--count': inputById('counts').value.replace(/\s/g, ''), ...kind},
           (fields) => {
    showPlans(fields.plans, (one) => commit({...venueIn(one), name: venue.name}));
    return `${fields.recommended ? `${fields.recommended} reach the target.` : fields.reason} Pick a count.`;
  });
}

/** @type {SeatMap | null} */
let pinned = null;

function showPinned() {
  const {map} = state;
  byId('pinned').hidden = !pinned;
  if (!pinned || !map) return;
  const both = (/** @type {string} */ label, /** @type {(map: SeatMap) => string} */ valueOf) =>
    html('p', {}, `${label}: ${valueOf(/** @type {SeatMap} */ (pinned))} pinned, ${valueOf(map)} now`);
  byId('comparison').replaceChildren(both('Enveloped', (one) => percent(one.enveloped_fraction)),
    both('Sweet', (one) => percent(one.sweet_fraction)),
                                     both('Loudspeakers', (one) => String(one.venue.loudspeakers.length)));
}

export function startSearches() {
  on(['venue'], () => {
    if (inputById('optimize').disabled) stop();
    else byId('optimized').textContent = '';
  });
  on(['venue', 'map'], () => {
    inputById('pin').disabled = !mapIsFinal();
    showPinned();
  });
  const pin = () => {
    pinned = state.map;
    const [source, copy] = /** @type {HTMLCanvasElement[]} */ (['map', 'pinned-map'].map(byId));
    Object.assign(copy, {width: source.width, height: source.height});
    /** @type {CanvasRenderingContext2D} */ (copy.getContext('2d')).drawImage(source, 0, 0);
    showPinned();
  };
  const actions = {optimize, 'run-plan': plan, cancel: stop, pin, unpin: () => pinned && commit(pinned.venue)};
  for (const [id, action] of Object.entries(actions)) byId(id).addEventListener('click', action);
}
