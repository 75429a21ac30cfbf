// The screen, study and run that are open. They are in the address, so a reload and the Back button keep them.

export function place() {
  const [screen, query] = location.hash.slice(1).split('?');
  return { ...Object.fromEntries(new URLSearchParams(query)), screen };
}

export function addressOf(changes) {
  const { screen, ...rest } = { ...place(), ...changes };
  const query = new URLSearchParams(Object.entries(rest).filter(([, value]) => value));
  return `#${screen}${query.size ? '?' : ''}${query}`;
}

export function go(changes) {
  location.hash = addressOf(changes);
}

/** Changes the address without a step in the history, and without showing the screen again. */
export function remember(changes) {
  history.replaceState(null, '', addressOf(changes));
  for (const link of document.querySelectorAll('nav a')) link.href = addressOf({ screen: link.dataset.screen });
}
