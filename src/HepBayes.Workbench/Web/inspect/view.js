// A run that is being inspected: its draws, and which of them are shown and marked. Every plot draws from this.
import { getArrays } from '../shared/api.js';

export const MARKED_COLOUR = '#c2185b';

export class RunView {
  #columns = new Map();

  isApart = false;
  dragMode = 'zoom';

  /** The first and last iteration that traces show, or null for all. */
  iterations = null;

  /** For each draw, 1 if it is selected; null if nothing is. */
  marked = null;

  /** Changes when every plot is to forget its zoom. */
  zoomRevision = 0;

  /** `onChange` is called when plots have to be drawn again. */
  constructor(path, outline, onChange) {
    Object.assign(this, outline, { path, onChange });
    this.isChainOn = Array(this.chains).fill(true);
  }

  get shownChains() {
    return [...this.isChainOn.keys()].filter(chain => this.isChainOn[chain]);
  }

  change(changes) {
    Object.assign(this, changes);
    this.onChange();
  }

  /** A quantity's draws, chain after chain, with its summary, bins and prior. */
  column(name) {
    if (!this.#columns.has(name)) {
      const loading = getArrays('api/run/draws', { path: this.path, name });
      this.#columns.set(
        name,
        loading.then(({ head, arrays: [values] }) => ({ ...head, name, values })),
      );
      loading.catch(() => this.#columns.delete(name));
    }
    return this.#columns.get(name);
  }

  /** The positions of the draws, in the chains that are on, of which something holds. */
  drawsWhere(holds) {
    const found = [];
    for (const chain of this.shownChains) {
      for (let draw = chain * this.perChain; draw < (chain + 1) * this.perChain; draw++) {
        if (holds(draw)) found.push(draw);
      }
    }
    return found;
  }

  /** Marks all such draws, also those that a plot leaves out for want of room. */
  select(holds) {
    const marked = new Uint8Array(this.chains * this.perChain);
    for (const draw of this.drawsWhere(holds)) marked[draw] = 1;
    this.change({ marked });
  }

  iterationOf = draw => (draw % this.perChain) + 1;

  chainOf = draw => Math.floor(draw / this.perChain);
}

/** A missing range holds everything. Its ends may come in either order. */
export const within = (value, range) => !range || (value >= Math.min(...range) && value <= Math.max(...range));

/** At most so many items, evenly spaced. */
export const thinned = (items, max) =>
  items.length <= max ? items : Array.from({ length: max }, (_, i) => items[Math.floor((i * items.length) / max)]);

/** What a drag or a double click did to the x or y axes: a range, null for all, or undefined if nothing. */
export function zoomOf(event, letter) {
  const valueOf = ending => Object.entries(event).find(([key]) => key[0] === letter && key.endsWith(ending))?.[1];
  if (valueOf('.autorange')) return null;
  return valueOf('.range[0]') === undefined ? undefined : [valueOf('.range[0]'), valueOf('.range[1]')];
}

/** The ranges of a dragged box, and the position of the panel that it is in. Null if the event has no box. */
export function boxOf(event) {
  const [x, y] = ['x', 'y'].map(letter => Object.keys(event?.range ?? {}).find(key => key[0] === letter));
  return x && y ? { x: event.range[x], y: event.range[y], panel: Number(x.slice(1) || 1) - 1 } : null;
}

/** plotly.js lets a box be dragged only over a trace that has markers. */
export const selectable = (x, y, axes = {}) => ({
  x: [x],
  y: [y],
  mode: 'markers',
  opacity: 0,
  hoverinfo: 'skip',
  ...axes,
});

export const scaleOf = column => ({ type: column.isLog ? 'log' : 'linear' });
