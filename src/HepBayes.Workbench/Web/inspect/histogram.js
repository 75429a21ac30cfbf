// The draws of the chains that are on, in the server's bins, with the prior and the selected draws.
import { colours, draw, quickAxis } from '../shared/plots.js';
import { boxOf, MARKED_COLOUR, scaleOf, selectable, within } from './view.js';

const KEY_PLACE = { xref: 'paper', x: 1, yref: 'paper', y: 1, yanchor: 'bottom', showarrow: false };

/** The share of `total` draws in each bin, per unit of the value or of its logarithm. */
function densities({ edges, values, isLog }, draws, total) {
  const scaled = isLog ? Math.log10 : value => value;
  const [low, high, bins] = [scaled(edges[0]), scaled(edges.at(-1)), edges.length - 1];
  const width = (high - low) / bins;
  const heights = Array(bins).fill(0);
  for (const draw of draws) {
    const value = scaled(values[draw]);
    if (value >= low && value <= high)
      heights[Math.min(bins - 1, Math.floor((value - low) / width))] += 1 / (total * width);
  }
  return heights;
}

const bars = (name, edges, heights, color, fillcolor) => ({
  name,
  x: edges.flatMap(edge => [edge, edge]),
  y: [0, ...heights.flatMap(height => [height, height]), 0],
  mode: 'lines',
  fill: 'tozeroy',
  fillcolor,
  line: { color, width: 1, simplify: false },
  hoverinfo: 'x',
});

export function drawHistogram(element, view, column) {
  if (!column.edges) {
    const text = column.undefined ? 'Not defined' : 'The same in every draw';
    const note = { text, showarrow: false, xref: 'paper', yref: 'paper', x: 0.5, y: 0.5 };
    return draw(element, [], { xaxis: { visible: false }, yaxis: { visible: false }, annotations: [note] });
  }

  const { edges, prior } = column;
  const shown = view.drawsWhere(() => true);
  const heights = densities(column, shown, shown.length);
  const marked =
    view.marked &&
    densities(
      column,
      shown.filter(draw => view.marked[draw]),
      shown.length,
    );
  const traces = [
    bars('Posterior', edges, heights, colours.blue, '#0072b255'),
    marked && bars('Selected', edges, marked, MARKED_COLOUR, `${MARKED_COLOUR}aa`),
    prior && {
      name: prior.label,
      x: prior.x,
      y: prior.y,
      mode: 'lines',
      line: { color: colours.ink, width: 1.5, dash: 'dot' },
    },
    view.dragMode === 'select' && selectable(edges[0], 0),
  ];
  const layout = {
    xaxis: quickAxis('', {
      ...scaleOf(column),
      range: [edges[0], edges.at(-1)].map(column.isLog ? Math.log10 : Number),
    }),
    yaxis: quickAxis('', {
      range: [0, 1.08 * (Math.max(...heights) || 1)],
      showticklabels: false,
      showgrid: false,
      fixedrange: true,
    }),
    margin: { l: 16, r: 20, t: 18, b: 36 },
    annotations: prior ? [{ ...KEY_PLACE, text: `Dotted: ${prior.label.toLowerCase()}` }] : [],
    dragmode: view.dragMode,
    selectdirection: 'h',
    selections: [],
    selectionrevision: Math.random(),
    uirevision: `zoom ${view.zoomRevision}`,
  };
  return draw(element, traces.filter(Boolean), layout, {
    plotly_selected(event) {
      const box = boxOf(event);
      if (box) view.select(draw => within(column.values[draw], box.x));
    },
  });
}
