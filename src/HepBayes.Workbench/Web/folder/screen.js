// The Folder screen: studies, runs and tables, and the built-in studies.
import { showTable } from '../model/table-dialog.js';
import { address } from '../shared/api.js';
import { $, count, el, fill } from '../shared/dom.js';
import { folder, refreshFolder, runsWithDraws, stageBadge } from '../shared/folder.js';
import { askForCopy, askForNewStudy } from '../shared/names.js';
import { addressOf } from '../shared/place.js';

const link = (text, changes) => el('a.name', { href: addressOf(changes) }, text);

const item = (name, detail, ...more) => el('li', el('div', name, detail && el('div.soft.small', detail)), more);

function list(selector, items, ifEmpty) {
  fill($(selector), items.length ? items : el('li.soft', ifEmpty));
}

const studyItem = ({ path, hasDraft }) =>
  item(link(path, { screen: 'model', study: path }), '', hasDraft && el('span.badge', 'Unsaved edits'));

const builtInItem = ({ path, description }) =>
  item(
    link(path, { screen: 'model', study: path }),
    description,
    el('button.small', { onclick: () => askForCopy(path), ariaLabel: `Copy ${path}` }, 'Copy…'),
  );

function runItem(run) {
  const screen = runsWithDraws().includes(run) ? 'inspect' : 'fit';
  const when = new Date(run.changed).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  const isUnreadable = run.stage === 'unreadable';
  const report = { href: address('api/run/report', { path: run.path }), target: '_blank' };
  return item(
    isUnreadable ? el('strong', run.path) : link(run.path, { screen, run: run.path }),
    isUnreadable ? run.reason : [run.study, run.draws && count(run.draws, 'draw'), when].filter(Boolean).join(' · '),
    stageBadge(run),
    run.hasReport && el('a.button.small', { ...report, ariaLabel: `Report of ${run.path}` }, 'Report'),
  );
}

const tableItem = path => item(el('div', el('button.link.name', { onclick: () => showTable(path) }, path)));

let shown;

function show() {
  const contents = JSON.stringify([folder, location.hash]);
  if (contents === shown) return;
  shown = contents;
  $('#folder-title').textContent = folder.folder.split(/[\\/]/).pop() || folder.folder;
  $('#folder-path').textContent = folder.folder;
  $('#folder-partial').hidden = !folder.isPartial;
  list('#studies', folder.studies.map(studyItem), 'No study yet. Start from a spreadsheet, or copy a built-in one.');
  list('#runs', folder.runs.map(runItem), 'No run yet. Open a study and fit it.');
  list('#tables', folder.tables.map(tableItem), 'No table yet.');
  list('#built-in-studies', folder.builtInStudies.map(builtInItem));
  list('#built-in-models', folder.builtInModels.map(builtInItem));
}

const REFRESH_MS = 4000;

setInterval(() => !$('#folder').hidden && !document.hidden && refreshFolder().then(show), REFRESH_MS);
$('#new-study').onclick = askForNewStudy;

export const folderScreen = { show };
