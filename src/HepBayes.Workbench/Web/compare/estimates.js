// R0 and its components by each method, for one run or several: a forest plot and a table.
import { $, el, fill } from '../shared/dom.js';
import { table } from '../shared/findings.js';
import { warningLines } from '../shared/notices.js';
import { axis, colours, draw, legendAbove, plain, verticalLine } from '../shared/plots.js';

const METHODS = [
  { key: 'posterior', name: 'Posterior (95% interval)', color: colours.blue, symbol: 'circle', offset: -0.22 },
  { key: 'leastSquares', name: 'Least squares', color: colours.vermilion, symbol: 'square', offset: 0 },
  { key: 'published', name: 'Published', color: colours.green, symbol: 'diamond', offset: 0.22 },
];
const ROW_HEIGHT = 34;
const MAX_ROWS_DRAWN = 40;

/** A row for each quantity of each run, with those of one name together. */
function rowsOf(runs, isWanted) {
  const all = runs.flatMap(run => run.quantities.filter(isWanted).map(quantity => ({ ...quantity, run: run.path })));
  const rank = row => (row.kind === 'r0' ? 0 : row.isReproductionNumber ? 1 : 2);
  const names = [...new Set(all.toSorted((a, b) => rank(a) - rank(b)).map(row => row.name))];
  return names.flatMap(name => all.filter(row => row.name === name));
}

function drawForest(rows, namesRuns) {
  const traces = METHODS.map(({ key, name, color, symbol, offset }) => {
    const estimates = rows.map((row, y) => ({ ...row[key], y })).filter(estimate => estimate.value !== null);
    const reach = end => estimates.map(estimate => Math.abs((estimate[end] ?? estimate.value) - estimate.value));
    return {
      name,
      x: estimates.map(estimate => estimate.value),
      y: estimates.map(estimate => estimate.y + offset),
      text: estimates.map(estimate => plain(estimate.text)),
      hoverinfo: 'text',
      mode: 'markers',
      cliponaxis: false,
      marker: { color, symbol, size: 8 },
      error_x: { array: reach('upper'), arrayminus: reach('lower'), color, thickness: 2, width: 0 },
    };
  });
  $('#forest').style.height = `${95 + ROW_HEIGHT * rows.length}px`;
  draw($('#forest'), traces, {
    xaxis: axis('New infections per infection', { rangemode: 'tozero', side: 'top' }),
    yaxis: axis('', {
      range: [rows.length - 0.5, -0.5],
      tickvals: [...rows.keys()],
      ticktext: rows.map(row => plain(namesRuns ? `${row.name} · ${row.run} ` : `${row.name} `)),
      tickfont: { size: 12 },
      fixedrange: true,
    }),
    shapes: [verticalLine(1, { color: colours.ink, width: 1, dash: 'dash' })],
    margin: { l: 60, r: 16, t: 72, b: 8 },
    showlegend: true,
    legend: { ...legendAbove, yref: 'container', yanchor: 'top' },
  });
}

function notesOf(run, namesRun) {
  const r0 = run.quantities.find(quantity => quantity.kind === 'r0');
  const verdict = run.reason && `Not converged, so these figures may be wrong. ${run.reason}`;
  const sentences = [r0 && `P(${r0.name} > 1) = ${run.chanceAboveOne}.`, ...run.notes].filter(Boolean);
  const named = text => (namesRun ? `${run.path}: ${text}` : text);
  return [
    warningLines([verdict, ...run.warnings].filter(Boolean).map(named)),
    sentences.length > 0 && el('p', namesRun && el('strong', `${run.path}: `), sentences.join(' ')),
  ];
}

export function showEstimates(runs) {
  const isSeveral = runs.length > 1;
  const numbers = rowsOf(runs, quantity => quantity.isReproductionNumber);
  const hasR0 = numbers.length > 0;
  $('#estimates-title').textContent = hasR0 ? 'R0 and its components' : 'Estimates (there is no R0)';
  $('#forest').hidden = $('#all-quantities').parentElement.hidden = !hasR0;
  if (hasR0) drawForest(numbers.slice(0, MAX_ROWS_DRAWN), isSeveral);

  const listed = $('#all-quantities').checked || !hasR0 ? rowsOf(runs, () => true) : numbers;
  const labels = (name, run) => (isSeveral ? [name, run] : [name]);
  fill(
    $('#estimates-table'),
    numbers.length > MAX_ROWS_DRAWN && el('p.soft.small', `The plot has the first ${MAX_ROWS_DRAWN} rows.`),
    table(
      [...labels('Quantity', 'Run'), ...METHODS.map(method => method.name)],
      listed.map(row => [...labels(row.name, row.run), ...METHODS.map(method => row[method.key].text)]),
      [...labels(false, false), true, true, true],
    ),
    runs.map(run => notesOf(run, isSeveral)),
  );
}
