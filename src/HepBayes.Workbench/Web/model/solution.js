// The plot of the model's value over the data, or of its states.
import { $, fill, option } from '../shared/dom.js';
import { axis, colourOf, colours, draw, erase, legendAbove, plain } from '../shared/plots.js';

/** Cells with fewer rows than this make no curves, so their rows are set side by side. */
const MIN_ROWS_ON_CURVE = 3;

let latest;
let offered;

function dataView(x, observed, fitted, xaxis, name, isCurve) {
  const model = isCurve
    ? { mode: 'lines', line: { color: colours.blue, width: 2.5 } }
    : { mode: 'markers', marker: { color: colours.blue, size: 8, symbol: 'diamond-open' } };
  const traces = [
    { name: 'Data', x, y: observed, mode: 'markers', marker: { color: colours.ink, size: 5 } },
    { name: 'Model', x, y: fitted, ...model },
  ];
  return { traces, xaxis, yaxis: axis(name, { rangemode: 'tozero' }) };
}

function rowsView(line, cells) {
  const all = key => cells.flatMap(cell => cell[key]);
  const xaxis = axis('', { type: 'category', tickangle: -45, nticks: 14 });
  return dataView(all('labels').map(plain), all('observed'), all('fitted'), xaxis, line, false);
}

function statesView({ times, states, timeLabel }, type) {
  const traces = states.map(({ name, values }, index) => ({
    name: plain(name),
    x: times,
    y: values,
    mode: 'lines',
    line: { color: colourOf(index), width: 2, dash: index < 8 ? 'solid' : 'dash' },
  }));
  return { traces, xaxis: axis(timeLabel), yaxis: axis('', { type }), isOfStates: true };
}

/** What can be shown, by its name in the list. */
function viewsOf(solution) {
  const views = new Map();
  for (const line of new Set(solution.series.map(series => series.line))) {
    const cells = solution.series.filter(series => series.line === line);
    const rows = cells.reduce((sum, cell) => sum + cell.times.length, 0);
    if (cells.length > 1 && rows < MIN_ROWS_ON_CURVE * cells.length) {
      views.set(`Data: ${line}`, () => rowsView(line, cells));
      continue;
    }
    for (const { name, times, observed, fitted } of cells) {
      views.set(`Data: ${name}`, () =>
        dataView(times, observed, fitted, axis(solution.timeLabel), name, times.length > 1),
      );
    }
  }
  if (solution.states.length) {
    views.set('States', () => statesView(solution, 'linear'));
    views.set('States, log scale', () => statesView(solution, 'log'));
  }
  return views;
}

/** Null clears the plot. */
export function showSolution(solution) {
  latest = solution;
  const views = solution ? viewsOf(solution) : new Map();
  const names = [...views.keys()];
  if (solution && names.join('\n') !== offered) {
    const chosen = $('#curve').value;
    const keepsChoice = views.has(chosen) && offered?.split('\n')[0] === names[0];
    fill(
      $('#curve'),
      names.map(name => option(name)),
    );
    if (keepsChoice) $('#curve').value = chosen;
    offered = names.join('\n');
  }
  const view = views.get($('#curve').value)?.();
  $('#curve').hidden = !view;
  $('#until-label').hidden = !view?.isOfStates && !$('#until').value;
  if (!view) return erase($('#solution'));
  const { traces, xaxis, yaxis } = view;
  const margin = { l: 52, r: 8, t: 24, b: 34 };
  return draw($('#solution'), traces, {
    xaxis,
    yaxis,
    margin,
    showlegend: true,
    legend: legendAbove,
    uirevision: $('#curve').value,
  });
}

$('#curve').onchange = () => showSolution(latest);
