// Shows the screen that the address names.
import { compareScreen } from './compare/screen.js';
import { fitScreen } from './fit/screen.js';
import { folderScreen } from './folder/screen.js';
import { inspectScreen } from './inspect/screen.js';
import { deliverUnsent } from './model/outbox.js';
import { modelScreen } from './model/screen.js';
import { $, $$ } from './shared/dom.js';
import { refreshFolder } from './shared/folder.js';
import { showFailure } from './shared/notices.js';
import { addressOf, place } from './shared/place.js';

const screens = {
  folder: folderScreen,
  model: modelScreen,
  fit: fitScreen,
  inspect: inspectScreen,
  compare: compareScreen,
};

async function show() {
  const current = Object.hasOwn(screens, place().screen) ? place().screen : 'folder';
  for (const link of $$('nav a')) {
    const isCurrent = link.dataset.screen === current;
    link.href = addressOf({ screen: link.dataset.screen });
    link.ariaCurrent = isCurrent ? 'page' : null;
    $(`#${link.dataset.screen}`).hidden = !isCurrent;
    if (isCurrent) document.title = `${link.textContent} · HepBayes`;
  }
  // A control that has just been hidden would leave the keyboard nowhere.
  if (document.activeElement.closest('[hidden]')) $('nav a[aria-current]').focus();
  await refreshFolder().catch(showFailure);
  if (!$(`#${current}`).hidden) await screens[current].show();
}

for (const button of $$('[data-close]')) button.onclick = () => button.closest('dialog').close();
addEventListener('unhandledrejection', event => showFailure(event.reason));

await refreshFolder();
await deliverUnsent();
addEventListener('hashchange', show);
await show();
