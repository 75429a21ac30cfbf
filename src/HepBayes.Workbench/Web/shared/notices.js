// Problems in their place on a screen, and notices above every screen.
import { Offline } from './api.js';
import { $, el } from './dom.js';

export const problemsOf = error => error.problems ?? [{ message: error.message, remedy: '' }];

export const isAbandoned = error => error?.name === 'AbortError';

/** A problem with its place, which becomes a button if there is somewhere to go. */
export function problemLine(problem, goTo) {
  const where = [problem.file, problem.line && `line ${problem.line}`].filter(Boolean).join(', ');
  const label = where && (goTo ? el('button.link', { onclick: goTo }, where) : el('strong', where));
  return el(
    'p.problem',
    label && [label, ': '],
    `${problem.message} ${problem.remedy} `,
    el('span.soft.small', problem.code),
  );
}

export const problemLines = error => problemsOf(error).map(problem => problemLine(problem));

export const warningLines = texts => texts.map(text => el('p.warning', text));

/** It stays until it is dismissed. */
export function notify(text, kind = 'notice') {
  if ([...$('#notices').children].some(notice => notice.firstChild.textContent === text)) return;
  const dismiss = el('button.small.end', { onclick: () => notice.remove() }, 'Dismiss');
  const notice = el(`div.bar.${kind}`, el('span', text), dismiss);
  $('#notices').append(notice);
}

/** For a failure that has no place of its own. A stopped server already has its banner. */
export function showFailure(error) {
  const isCancelledByEditor = error?.name === 'Canceled';
  if (error instanceof Offline || isAbandoned(error) || isCancelledByEditor || !error) return;
  for (const { file, message, remedy } of problemsOf(error)) {
    notify(`${file ? `${file}: ` : ''}${message} ${remedy}`, 'problem');
  }
}
