// The Inspect screen: a trace and a histogram for each quantity of a run, and one pair. Only what is in sight is drawn.
import { get } from '../shared/api.js';
import { $, $$, count, el, fill, offer, onSubmit } from '../shared/dom.js';
import { folder, runsWithDraws } from '../shared/folder.js';
import { problemLines, warningLines } from '../shared/notices.js';
import { addressOf, go, place, remember } from '../shared/place.js';
import { colourOf, erase } from '../shared/plots.js';
import { drawHistogram } from './histogram.js';
import { drawPair } from './pair.js';
import { drawTrace, traceHeight, traceNote } from './trace.js';
import { RunView, within } from './view.js';

const PRIOR_AFTER_MS = 700;

let view;
let opened;
let rows = new Map();
let frame;

const sight = new IntersectionObserver(
  entries => {
    for (const { target, isIntersecting } of entries.filter(entry => rows.has(entry.target))) {
      rows.get(target).isInSight = isIntersecting;
    }
    rows.forEach(drawRow);
  },
  { root: $('main') },
);

function createRow({ name, description }) {
  const plot = kind => el(`div.plot.${kind}`, { role: 'img', ariaLabel: `The ${kind} of ${name}` });
  const row = {
    name,
    isStale: true,
    figures: el('span.small.end'),
    trace: plot('trace'),
    histogram: plot('histogram'),
  };
  const heading = el('div.bar', el('h2', name), el('span.soft.small', description), row.figures);
  row.card = el('section.card.quantity', heading, el('div.plots', row.trace, row.histogram));
  row.words = `${name} ${description}`.toLowerCase();
  return row;
}

async function drawRow(row) {
  if (!row.isStale || !row.isInSight) return;
  row.isStale = false;
  const owner = view;
  const column = await owner.column(row.name);
  if (owner !== view) return;
  row.figures.textContent = column.undefined
    ? `Not defined in ${count(column.undefined, 'draw')}`
    : column.isFixed
      ? `Fixed at ${column.interval}`
      : `${column.interval} · R-hat ${column.rhat} · ESS ${column.ess}`;
  row.figures.title = 'The median and 95% interval, from all the chains';
  drawTrace(row.trace, view, column);
  drawHistogram(row.histogram, view, column);
  if (column.mayHavePrior && !column.prior) setTimeout(addDrawnPrior, PRIOR_AFTER_MS, row, owner, column);
}

/** A prior without a formula takes the server a while, so it follows the plots. */
async function addDrawnPrior(row, owner, column) {
  if (!column.mayHavePrior || owner !== view) return;
  column.mayHavePrior = false;
  Object.assign(column, await get('api/run/prior', { path: owner.path, name: row.name }));
  if (owner === view) drawHistogram(row.histogram, view, column);
}

async function showPair() {
  const owner = view;
  const [x, y] = await Promise.all([view.column($('#pair-x').value), view.column($('#pair-y').value)]);
  if (owner === view && x.name === $('#pair-x').value && y.name === $('#pair-y').value) drawPair(view, x, y);
}

function drawAll() {
  $$('#chains button').forEach((button, chain) => (button.ariaPressed = view.isChainOn[chain]));
  const selected = view.marked && view.drawsWhere(draw => view.marked[draw]).length;
  const total = count(view.shownChains.length * view.perChain, 'draw');
  $('#selection').textContent = view.marked
    ? `${selected.toLocaleString('en')} of ${total} selected`
    : 'Choose Select and drag in any plot to mark those draws in all of them.';
  $('#clear-selection').hidden = !view.marked;
  $('#trace-note').textContent = traceNote(view);
  $('#quantities').style.setProperty('--trace-height', traceHeight(view) ? `${traceHeight(view)}px` : null);
  rows.forEach(row => (row.isStale = true));
  rows.forEach(drawRow);
  showPair();
}

/** After the event that asked for it, which plotly.js may still be handling. */
function drawSoon() {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(() => view && drawAll());
}

function chainButton(chain) {
  const onclick = () => view.change({ isChainOn: view.isChainOn.with(chain, !view.isChainOn[chain]) });
  const button = el('button', { onclick, ariaLabel: `Chain ${chain + 1}` }, chain + 1);
  button.style.setProperty('--chain', colourOf(chain));
  return button;
}

const switches = () => ({
  isApart: $('[name=arrangement]:checked').value === 'apart',
  dragMode: $('[name=drag]:checked').value,
});

function close(...message) {
  view = opened = null;
  sight.disconnect();
  rows.forEach(row => [row.trace, row.histogram].forEach(erase));
  rows = new Map();
  $('#inspect-panes').hidden = true;
  $('#inspect-size').textContent = '';
  fill($('#inspect-message'), message);
}

function open(path, outline) {
  view = Object.assign(new RunView(path, outline, drawSoon), switches());
  const names = outline.quantities.map(quantity => quantity.name);
  const verdict = outline.reason && `This run has not converged. ${outline.reason}`;
  fill($('#inspect-message'), warningLines([verdict, ...outline.doubts].filter(Boolean)));
  $('#inspect-size').textContent = `${count(view.chains * view.perChain, 'draw')} in ${count(view.chains, 'chain')}`;
  $('#inspect-panes').hidden = false;
  offer($('#pair-y'), names, names[0]);
  offer($('#pair-x'), names, names[1]);
  offer($('#select-name'), names, names[0]);
  fill($('#chains'), [...view.isChainOn.keys()].map(chainButton));
  rows = new Map(outline.quantities.map(createRow).map(row => [row.card, row]));
  fill($('#quantities'), [...rows.keys()]);
  $('#quantity-filter').value = '';
  rows.forEach(row => sight.observe(row.card));
  drawAll();
}

async function show() {
  const paths = runsWithDraws().map(run => run.path);
  const path = place().run ?? paths[0];
  const run = folder.runs.find(run => run.path === path);
  const toFit = text => el('a', { href: addressOf({ screen: 'fit' }) }, text);
  remember({ run: path });
  offer($('#inspect-run'), [...new Set([...paths, path ?? 'None yet'])], path);
  if (!path) return close(el('p.empty', 'There is no run to inspect yet. ', toFit('Fit a study'), ' first.'));
  if (run?.stage === 'running')
    return close(el('p.empty', 'This run is being fitted. ', toFit('Watch its chains'), '.'));
  if (run?.stage === 'stopped') return close(el('p.empty', 'This run has no draws yet. ', toFit('Resume it'), '.'));

  const version = JSON.stringify([path, run]);
  if (version === opened) return;
  close(el('p.empty', 'Reading the draws…'));
  opened = version;
  try {
    const outline = await get('api/run', { path });
    if (opened === version) open(path, outline);
  } catch (error) {
    if (opened === version) close(problemLines(error));
  }
}

const rangeOf = ({ from, to }, low, high) => [from === '' ? low : Number(from), to === '' ? high : Number(to)];

$('#inspect-run').onchange = event => go({ run: event.target.value });
$('#pair-x').onchange = $('#pair-y').onchange = showPair;
$('#all-chains').onclick = () => view.change({ isChainOn: view.isChainOn.map(() => true) });
$('#no-chains').onclick = () => view.change({ isChainOn: view.isChainOn.map(() => false) });
$('#clear-selection').onclick = () => view.change({ marked: null });
$('#reset-zoom').onclick = () => view?.change({ iterations: null, zoomRevision: view.zoomRevision + 1 });
$('#quantity-filter').oninput = ({ target }) =>
  rows.forEach(row => (row.card.hidden = !row.words.includes(target.value.trim().toLowerCase())));
for (const input of $$('#inspect .switch input')) input.onchange = () => view?.change(switches());

onSubmit($('#zoom-form'), fields =>
  view.change({ iterations: rangeOf(fields, 1, view.perChain).sort((a, b) => a - b) }),
);
onSubmit($('#select-form'), async fields => {
  const { values } = await view.column($('#select-name').value);
  view.select(draw => within(values[draw], rangeOf(fields, -Infinity, Infinity)));
});

export const inspectScreen = { show };
