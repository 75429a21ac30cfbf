// The plots of a running fit: three traces, the log density, R-hat and ESS.
import { getArrays } from '../shared/api.js';
import { $, el, offer } from '../shared/dom.js';
import { colourOf, colours, draw, quickAxis } from '../shared/plots.js';

const RHAT_LIMIT = 1.01;

function panel(heading, label) {
  const parts = { heading, figure: el('span.soft.small.end'), plot: el('div.plot', { role: 'img', ariaLabel: label }) };
  parts.card = el('section.card', el('div.bar', heading, parts.figure), parts.plot);
  $('#live-plots').append(parts.card);
  return parts;
}

const traces = [1, 2, 3].map(n => panel(el('select', { ariaLabel: `Quantity of trace ${n}` }), `Trace ${n}`));
const [density, rhat, ess] = ['Log density', 'Worst R-hat', 'Least ESS'].map(name => panel(el('h2', name), name));

let offered;
let fit;

/** A band over each stretch of warm-up. The sampler may go back to warming up, so there can be several. */
function warmupBands(numbers, phases) {
  const bands = [];
  phases.forEach((phase, i) => {
    if (phase === 'sampling') return;
    const x1 = numbers[i + 1] ?? numbers[i];
    if (i > 0 && phases[i - 1] !== 'sampling') bands.at(-1).x1 = x1;
    else bands.push({ type: 'rect', x0: numbers[i], x1, yref: 'paper', y0: 0, y1: 1 });
  });
  return bands.map(band => ({ ...band, layer: 'below', fillcolor: '#fdf0d0', opacity: 0.7, line: { width: 0 } }));
}

const chainLines = (x, values, chains) =>
  Array.from({ length: chains }, (_, chain) => ({
    x,
    y: values.subarray(chain * x.length, (chain + 1) * x.length),
    mode: 'lines',
    line: { color: colourOf(chain, 0.7), width: 1 },
    hoverinfo: 'skip',
  }));

/** Draws from the prior lie so far down that they would flatten the rest, so the scale is that of the later ones. */
function laterRange(values, length) {
  const later = values.filter((value, i) => i % length >= length / 2 && Number.isFinite(value)).sort();
  const [low, high] = [later[0], later.at(-1)];
  return high > low ? { range: [low - (high - low), high + (high - low) / 10] } : {};
}

function diagnosticLines(history, key, goal) {
  const line = (isRough, color) => ({
    x: history.map(point => point.snapshot),
    y: history.map(point => (point.isRough === isRough ? point[key] : null)),
    mode: 'lines+markers',
    marker: { size: 4 },
    cliponaxis: false,
    line: { color, width: 2, shape: 'hv' },
    hoverinfo: 'y',
  });
  const x = [1, history.at(-1).snapshot];
  const target = {
    x,
    y: [goal, goal],
    mode: 'lines',
    line: { color: colours.ink, width: 1, dash: 'dash' },
    hoverinfo: 'y',
  };
  return [line(true, '#9aa3ac'), line(false, colours.blue), target];
}

function offerNames(names) {
  offered = names.join('\n');
  const preferred = [...new Set([...names.filter(name => /^R0(_ngm)?$/.test(name)), ...names])];
  traces.forEach(({ heading, card }, i) => {
    offer(heading, names, preferred[i]);
    card.hidden = i >= names.length;
  });
}

/** Fetches the chains and draws them. */
export async function showChains(status = fit) {
  fit = status;
  const name = traces.map(trace => trace.heading.value);
  const {
    head,
    arrays: [x, densities, ...values],
  } = await getArrays('api/fit/chains', { name });
  $('#live').hidden = x.length === 0;
  if (x.length === 0) return;
  if (head.names.join('\n') !== offered) {
    offerNames(head.names);
    return showChains();
  }

  const layout = (yaxis = {}, revision = '') => ({
    xaxis: quickAxis('Snapshot', { range: [1, Math.max(2, head.diagnostics.at(-1).snapshot)] }),
    yaxis: quickAxis('', yaxis),
    shapes: warmupBands(x, head.phases),
    uirevision: `${fit.number} ${revision}`,
  });
  traces.forEach(({ figure, plot, card }, i) => {
    if (card.hidden) return;
    const summary = head.summaries.find(summary => summary.name === head.shown[i]);
    figure.textContent = summary ? `R-hat ${summary.rhat} · ESS ${summary.ess}` : '';
    draw(plot, chainLines(x, values[i], head.chains), layout({}, head.shown[i]));
  });
  draw(density.plot, chainLines(x, densities, head.chains), layout(laterRange(densities, x.length)));

  const latest = head.diagnostics.at(-1);
  const rough = latest.isRough ? 'roughly ' : '';
  rhat.figure.textContent = latest.rhat === null ? '' : `${rough}${latest.rhat.toFixed(3)}; limit ${RHAT_LIMIT}`;
  ess.figure.textContent = latest.ess === null ? '' : `${rough}${latest.ess.toFixed(0)}; must reach ${fit.ess}`;
  draw(rhat.plot, diagnosticLines(head.diagnostics, 'rhat', RHAT_LIMIT), layout());
  draw(ess.plot, diagnosticLines(head.diagnostics, 'ess', fit.ess), layout({ rangemode: 'tozero' }));
}

for (const { heading } of traces) heading.onchange = () => showChains();
