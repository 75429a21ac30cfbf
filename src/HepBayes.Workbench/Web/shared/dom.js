// Builds the page from elements and text nodes. Nothing is ever parsed as HTML, so users' text stays text.

export const $ = selector => document.querySelector(selector);
export const $$ = selector => [...document.querySelectorAll(selector)];

const nodesOf = children => children.flat(Infinity).filter(child => child || child === 0);

/** An element such as `el('p.soft', { title }, 'text')`. The properties may be left out, and so are falsy children. */
export function el(kind, ...rest) {
  const [tag, ...classes] = kind.split('.');
  const element = document.createElement(tag);
  element.classList.add(...classes);
  if (rest[0]?.constructor === Object) Object.assign(element, rest.shift());
  element.append(...nodesOf(rest));
  return element;
}

export const fill = (element, ...children) => element.replaceChildren(...nodesOf(children));

export const option = (value, text = value) => el('option', { value }, text);

/** Offers some values, and keeps the chosen one if it is among them. */
export function offer(select, values, chosen = select.value) {
  fill(
    select,
    values.map(value => option(value)),
  );
  if (values.includes(chosen)) select.value = chosen;
}

export const fieldsOf = form => Object.fromEntries(new FormData(form));

export function onSubmit(form, act) {
  form.onsubmit = event => {
    event.preventDefault();
    return act(fieldsOf(form));
  };
}

export const count = (number, noun) => `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;
