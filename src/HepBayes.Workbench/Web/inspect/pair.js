// One quantity against another.
import { $ } from '../shared/dom.js';
import { colours, draw, quickAxis } from '../shared/plots.js';
import { boxOf, MARKED_COLOUR, scaleOf, thinned, within, zoomOf } from './view.js';

const MAX_POINTS = 2000;
const MAX_MARKED = 1000;

let shown;

/** plotly.js gives the range of a log axis as powers of ten. */
const inValues = (range, column) => range && (column.isLog ? range.map(power => 10 ** power) : range);

const events = {
  plotly_relayout(event) {
    const [x, y] = [zoomOf(event, 'x'), zoomOf(event, 'y')];
    if (x !== undefined) shown.zoom.x = x;
    if (y !== undefined) shown.zoom.y = y;
    if (x !== undefined || y !== undefined) requestAnimationFrame(() => drawPair(shown.view, shown.x, shown.y));
  },
  plotly_selected(event) {
    const [box, { view, x, y }] = [boxOf(event), shown];
    if (box) view.select(draw => within(x.values[draw], box.x) && within(y.values[draw], box.y));
  },
};

export function drawPair(view, x, y) {
  const keepsZoom = shown?.x === x && shown.y === y && shown.revision === view.zoomRevision;
  const zoom = keepsZoom ? shown.zoom : {};
  shown = { view, x, y, zoom, revision: view.zoomRevision };

  const [across, up] = [inValues(zoom.x, x), inValues(zoom.y, y)];
  const inView = view.drawsWhere(draw => within(x.values[draw], across) && within(y.values[draw], up));
  const drawn = thinned(inView, MAX_POINTS);
  const marked = view.marked
    ? thinned(
        inView.filter(draw => view.marked[draw]),
        MAX_MARKED,
      )
    : [];
  const points = (name, draws, color) => ({
    name,
    x: draws.map(draw => x.values[draw]),
    y: draws.map(draw => y.values[draw]),
    mode: 'markers',
    marker: { color, size: 3.5 },
    hoverinfo: 'x+y',
  });
  const axisOf = (column, range) => quickAxis(column.name, { ...scaleOf(column), ...(range && { range: [...range] }) });

  $('#pair-note').textContent =
    drawn.length < inView.length
      ? `${drawn.length.toLocaleString('en')} of ${inView.length.toLocaleString('en')} draws. A selection takes in all.`
      : '';
  const traces = [
    points('Draws', drawn, view.marked ? '#9aa3ac66' : `${colours.blue}66`),
    points('Selected', marked, MARKED_COLOUR),
  ];
  const layout = {
    margin: { l: 68, r: 16, t: 8, b: 38 },
    xaxis: axisOf(x, zoom.x),
    yaxis: axisOf(y, zoom.y),
    dragmode: view.dragMode,
    selections: [],
  };
  return draw($('#pair'), traces, layout, events);
}
