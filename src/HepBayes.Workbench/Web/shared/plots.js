// One look for every plot, on plotly.js.

export const colours = { blue: '#0072b2', vermilion: '#d55e00', green: '#009e73', grey: '#6e6e6e', ink: '#1d232a' };

const palette = [
  '#0072b2',
  '#e69f00',
  '#009e73',
  '#cc79a7',
  '#56b4e9',
  '#d55e00',
  '#6a51a3',
  '#8c8c3a',
  '#003f66',
  '#8c564b',
  '#7fc24a',
  '#9e9ac8',
  '#17becf',
  '#d9c400',
  '#00583f',
  '#777777',
];

/** The opacity is in the colour, since a trace's own would give each line a layer to be painted. */
export const colourOf = (index, opacity = 1) =>
  palette[index % palette.length] +
  Math.round(255 * opacity)
    .toString(16)
    .padStart(2, '0');

/** plotly.js reads tags in every label, so all text from a study goes through here. */
export const plain = text => String(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

export const axis = (title, more = {}) => ({
  title: { text: plain(title), standoff: 6 },
  automargin: true,
  gridcolor: '#edf0f3',
  linecolor: '#b5bdc5',
  zeroline: false,
  exponentformat: 'e',
  minexponent: 7,
  ...more,
});

/** For plots that come by the dozen. Measuring the labels to make room for them would draw each plot twice. */
export const quickAxis = (title, more = {}) =>
  axis(title, { automargin: false, minexponent: 4, tickangle: 0, ticklabeloverflow: 'allow', ...more });

export const legendAbove = { orientation: 'h', x: 0, y: 1, yanchor: 'bottom' };

export const verticalLine = (x, line) => ({ type: 'line', x0: x, x1: x, yref: 'paper', y0: 0, y1: 1, line });

const configuration = {
  displaylogo: false,
  modeBarButtons: [['toImage']],
  toImageButtonOptions: { scale: 3 },
  doubleClick: 'autosize',
  showTips: false,
};

const sizes = new ResizeObserver(entries => {
  for (const { target } of entries.filter(entry => entry.target.clientWidth && entry.target.layout)) {
    const [width, height] = [target.clientWidth, target.clientHeight];
    if (width !== target.layout.width || height !== target.layout.height) Plotly.relayout(target, { width, height });
  }
});

/** Draws or redraws a plot at its element's size. `events` are attached the first time. */
export function draw(element, traces, layout, events = {}) {
  const isNew = !element.layout;
  const whole = {
    width: element.clientWidth || undefined,
    height: element.clientHeight || undefined,
    font: { family: getComputedStyle(document.body).fontFamily, size: 11, color: colours.ink },
    margin: { l: 56, r: 12, t: 8, b: 36 },
    showlegend: false,
    hovermode: 'closest',
    ...layout,
  };
  const drawn = Plotly.react(element, traces, whole, configuration);
  if (isNew) {
    sizes.observe(element);
    for (const [name, handle] of Object.entries(events)) element.on(name, handle);
  }
  return drawn;
}

export function erase(element) {
  sizes.unobserve(element);
  Plotly.purge(element);
}
