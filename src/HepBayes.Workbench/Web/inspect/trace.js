// A quantity against the iteration: the chains overlaid, or a panel for each.
import { colourOf, colours, draw, quickAxis } from '../shared/plots.js';
import { boxOf, MARKED_COLOUR, scaleOf, selectable, thinned, within, zoomOf } from './view.js';

const MAX_POINTS = 4800;
const MIN_POINTS_OF_CHAIN = 30;
const MAX_MARKED = 800;
const MAX_PANELS = 32;
const PANEL_HEIGHT = 85;

const chainsIn = view => (view.isApart ? view.shownChains.slice(0, MAX_PANELS) : view.shownChains);
const columnsFor = panels => (panels > 8 ? 4 : panels > 3 ? 2 : 1);

function iterationsIn(view) {
  const [from, to] = view.iterations ?? [1, view.perChain];
  const [first, last] = [Math.max(1, Math.floor(from)), Math.min(view.perChain, Math.ceil(to))];
  const all = Array.from({ length: Math.max(0, last - first + 1) }, (_, i) => first + i);
  return { all, drawn: thinned(all, Math.max(MIN_POINTS_OF_CHAIN, Math.floor(MAX_POINTS / chainsIn(view).length))) };
}

/** What the traces leave out. */
export function traceNote(view) {
  const { all, drawn } = iterationsIn(view);
  return [
    drawn.length < all.length &&
      `Traces show ${drawn.length} of ${all.length.toLocaleString('en')} iterations: zoom in for all.`,
    chainsIn(view).length < view.shownChains.length && `Only the first ${MAX_PANELS} chains that are on have panels.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** In pixels, or null for the usual height. */
export function traceHeight(view) {
  const panels = chainsIn(view).length;
  return view.isApart && panels > 1 ? 45 + PANEL_HEIGHT * Math.ceil(panels / columnsFor(panels)) : null;
}

/** plotly.js finds no range of its own for panels that share a scale. */
function rangeOver(traces, { isLog }) {
  const values = traces
    .flatMap(trace => trace.y)
    .map(isLog ? Math.log10 : Number)
    .filter(Number.isFinite);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const margin = (high - low) / 25 || Math.abs(high) / 10 || 1;
  return values.length ? [low - margin, high + margin] : [0, 1];
}

/** Panels in rows, which share both scales. */
function panelAxes(chains, xaxis, yaxis) {
  const columns = columnsFor(chains.length);
  const rows = Math.ceil(chains.length / columns);
  const layout = { annotations: [], margin: { l: 56, r: 12, t: 16, b: 36 } };
  chains.forEach((chain, panel) => {
    const [id, column, row] = [panel ? panel + 1 : '', panel % columns, Math.floor(panel / columns)];
    const isLowest = panel + columns >= chains.length;
    const [left, top] = [column / columns, 1 - row / rows];
    layout[`xaxis${id}`] = {
      ...xaxis,
      title: isLowest ? xaxis.title : undefined,
      anchor: `y${id}`,
      domain: [left, left + 0.94 / columns],
      showticklabels: isLowest,
      matches: panel ? 'x' : undefined,
    };
    layout[`yaxis${id}`] = {
      ...yaxis,
      anchor: `x${id}`,
      domain: [top - 0.8 / rows, top],
      showticklabels: column === 0,
      matches: panel ? 'y' : undefined,
    };
    layout.annotations.push({
      text: `Chain ${chain + 1}`,
      font: { size: 10, color: colours.grey },
      showarrow: false,
      ...{ xref: 'paper', x: left, xanchor: 'left', yref: 'paper', y: top, yanchor: 'bottom' },
    });
  });
  return layout;
}

export function drawTrace(element, view, column) {
  const chains = chainsIn(view);
  const { drawn } = iterationsIn(view);
  const marked = view.marked
    ? thinned(
        view.drawsWhere(draw => view.marked[draw] && within(view.iterationOf(draw), view.iterations)),
        MAX_MARKED,
      )
    : [];
  const axesOf = panel => (view.isApart && panel ? { xaxis: `x${panel + 1}`, yaxis: `y${panel + 1}` } : {});
  const lines = chains.map((chain, panel) => ({
    name: `Chain ${chain + 1}`,
    x: drawn,
    y: drawn.map(iteration => column.values[chain * view.perChain + iteration - 1]),
    mode: drawn.length > 1 ? 'lines' : 'markers',
    line: { color: colourOf(chain, view.marked ? 0.35 : view.isApart ? 1 : 0.65), width: 1 },
    ...axesOf(panel),
  }));
  const panels = view.isApart ? lines : lines.slice(0, 1);
  const marks = panels.flatMap((line, panel) => {
    const draws = view.isApart ? marked.filter(draw => view.chainOf(draw) === chains[panel]) : marked;
    const points = { x: draws.map(view.iterationOf), y: draws.map(draw => column.values[draw]) };
    const marker = { color: MARKED_COLOUR, size: 3.5 };
    return [
      { name: 'Selected', ...points, mode: 'markers', marker, ...axesOf(panel) },
      view.dragMode === 'select' && selectable(line.x[0], line.y[0], axesOf(panel)),
    ].filter(trace => trace && trace.x.length > 0);
  });

  const zoom = element.zoom?.revision === view.zoomRevision ? element.zoom.range : null;
  const range = zoom ?? rangeOver([...lines, ...marks], column);
  const xaxis = quickAxis('Iteration', { range: [...(view.iterations ?? [1, Math.max(2, view.perChain)])] });
  const yaxis = quickAxis('', { ...scaleOf(column), range: [...range] });
  const axes = view.isApart && chains.length ? panelAxes(chains, xaxis, yaxis) : { xaxis, yaxis };
  return draw(
    element,
    [...lines, ...marks],
    { ...axes, dragmode: view.dragMode, selections: [] },
    {
      plotly_relayout(event) {
        const [x, y] = [zoomOf(event, 'x'), zoomOf(event, 'y')];
        if (y !== undefined) element.zoom = { range: y, revision: view.zoomRevision };
        if (x !== undefined) view.change({ iterations: x });
      },
      plotly_selected(event) {
        const box = boxOf(event);
        const isInPanel = draw => !view.isApart || view.chainOf(draw) === chainsIn(view)[box.panel];
        if (box)
          view.select(
            draw => within(view.iterationOf(draw), box.x) && within(column.values[draw], box.y) && isInPanel(draw),
          );
      },
    },
  );
}
