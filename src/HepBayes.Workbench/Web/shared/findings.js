// Shows what a command would print: paragraphs, warnings, tables and figures.
import { el } from './dom.js';

export function table(header, rows, numeric = []) {
  const cells = (tag, row) =>
    el(
      'tr',
      row.map((text, i) => el(numeric[i] ? `${tag}.number` : tag, text)),
    );
  return el(
    'div.table',
    { tabIndex: 0 },
    el(
      'table',
      header && el('thead', cells('th', header)),
      el(
        'tbody',
        rows.map(row => cells('td', row)),
      ),
    ),
  );
}

const caption = text => text && el('figcaption.soft.small', text);

const kinds = {
  paragraph: block => el('p', block.text),
  warning: block => el('p.warning', block.text),
  preformatted: block => el('pre', block.text),
  table: block => el('figure', caption(block.caption), table(block.header, block.rows, block.numeric)),
  figure: (block, pictures) =>
    Object.hasOwn(pictures, block.stem) &&
    el('figure', el('img', { src: pictures[block.stem], alt: block.caption }), caption(block.caption)),
};

export const blocks = (list, pictures = {}) => list.map(block => kinds[block.kind](block, pictures));

export const findings = ({ title, blocks: list, pictures }) => [el('h3', title), blocks(list, pictures)];

/** Text to paste elsewhere, with a button that copies it. */
export function copyable(label, text) {
  const button = el('button.small', { type: 'button' }, 'Copy');
  button.onclick = async () => {
    await navigator.clipboard.writeText(text);
    button.textContent = 'Copied';
    setTimeout(() => (button.textContent = 'Copy'), 1500);
  };
  return el('div.command', el('span.soft.small', label), el('pre', text), button);
}
