// A slider and a number for each parameter. Moving one changes the preview, and never the text.
import { $, el, fill } from '../shared/dom.js';

const STEPS = 200;
const FEW = 40;

function short(value) {
  const text = String(Number(value.toPrecision(4)));
  return text.length > 7 ? Number(text).toExponential().replace('+', '') : text;
}

const breakable = name => name.split(/(?=\[)|(?<=[_,])/).map(part => [part, el('wbr')]);

let rows = new Map();

/** The parameters that have been moved, with their values. */
export const movedValues = () =>
  Object.fromEntries([...rows.values()].filter(row => row.moved !== null).map(row => [row.slider.name, row.moved]));

function createRow(slider, index, onMove) {
  const { name, min, max, isLog } = slider;
  const positionOf = value =>
    STEPS * (isLog ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min));
  const valueAt = position =>
    isLog ? min * (max / min) ** (position / STEPS) : min + ((max - min) * position) / STEPS;
  const title = [name, slider.description, slider.prior && `prior ${slider.prior}`].filter(Boolean).join(' · ');
  const range = el('input', { type: 'range', id: `slider-${index}`, min: 0, max: STEPS, name });
  const number = el('input', { type: 'text', inputMode: 'decimal', ariaLabel: `Value of ${name}` });
  const element = el(slider.prior ? 'div.slider.unknown' : 'div.slider', { title });
  fill(element, el('label', { htmlFor: range.id }, breakable(name)), range, number);

  const row = {
    slider,
    element,
    moved: null,
    show(value) {
      range.ariaValueText = number.value = row.moved === null ? short(value) : String(value);
      if (!range.matches(':active')) range.value = positionOf(value);
      element.classList.toggle('moved', row.moved !== null);
    },
    move(value) {
      row.moved = value;
      row.show(value ?? slider.value);
    },
  };
  range.oninput = () => {
    const position = range.value;
    row.move(Number(short(valueAt(range.valueAsNumber))));
    range.value = position;
    onMove();
  };
  number.onchange = () => {
    const value = number.value.trim() === '' ? null : Number(number.value);
    row.move(value === null || Number.isFinite(value) ? value : row.moved);
    onMove();
  };
  row.show(slider.value);
  return row;
}

/** A slider stays where it was moved to, until its default is edited. */
export function showSliders(sliders, onMove) {
  const earlier = rows;
  const isSame = JSON.stringify(sliders) === JSON.stringify([...earlier.values()].map(row => row.slider));
  if (isSame && sliders.length) return;
  rows = new Map(sliders.map((slider, index) => [slider.name, createRow(slider, index, onMove)]));
  for (const [name, row] of rows) {
    if (earlier.get(name)?.slider.value === row.slider.value) row.move(earlier.get(name).moved);
  }
  fill($('#sliders'), rows.size ? [...rows.values()].map(row => row.element) : el('p.soft', 'No parameters to move.'));
  $('#slider-filter').hidden = rows.size <= FEW;
  filter();
}

/** An unknown whose default is written in other parameters follows them until it is moved itself. */
export function followValues(values) {
  [...rows.values()].forEach((row, index) => {
    const isInUse = row.element.contains(document.activeElement);
    if (row.moved === null && !isInUse && values[index] !== null) row.show(values[index]);
  });
}

export const resetSliders = () => rows.forEach(row => row.move(null));

/** The text with a `set` line for each moved slider, in place of any that it had. */
export function withSetLines(text) {
  const lines = text.trimEnd().split('\n');
  for (const [name, value] of Object.entries(movedValues())) {
    const at = lines.findLastIndex(line => line.match(/^\s*set\s+([^=]+)=/)?.[1].replace(/\s/g, '') === name);
    const comment = lines[at]?.match(/\s*#.*/)?.[0] ?? '';
    lines[at < 0 ? lines.length : at] = `set ${name} = ${value}${comment}`;
  }
  return `${lines.join('\n')}\n`;
}

function filter() {
  const wanted = $('#slider-filter').hidden ? '' : $('#slider-filter').value.toLowerCase();
  rows.forEach(row => (row.element.hidden = !row.element.title.toLowerCase().includes(wanted)));
}

$('#slider-filter').oninput = filter;
