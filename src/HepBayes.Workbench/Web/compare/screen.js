// The Compare screen: estimates side by side, the full comparison, and forecasts.
import { get, latestOnly, post } from '../shared/api.js';
import { $, $$, el, fill, onSubmit, option } from '../shared/dom.js';
import { copyable, findings } from '../shared/findings.js';
import { folder, runsWithDraws, stageBadge } from '../shared/folder.js';
import { isAbandoned, problemLines, warningLines } from '../shared/notices.js';
import { addressOf, place } from '../shared/place.js';
import { showEstimates } from './estimates.js';

const signals = { analysis: latestOnly(), forecast: latestOnly() };

let estimates = [];
let shown;
let arrivedWith;

const chosenRuns = () => $$('#compare-runs input:checked').map(box => box.value);

function abandon(part) {
  signals[part]();
  fill($(`#${part}`));
}

/** Shows what a command finds. The server gives it up when the page no longer waits. */
async function analyse(part, route, order) {
  const cancel = el('button.small', { onclick: () => abandon(part) }, 'Cancel');
  fill($(`#${part}`), el('div.bar', el('progress', { ariaLabel: 'Working' }), 'Working…', cancel));
  try {
    const result = await post(route, order, signals[part]());
    const command = copyable('To save it, in this folder', result.command);
    fill($(`#${part}`), warningLines(result.warnings), findings(result.findings), command);
  } catch (error) {
    if (!isAbandoned(error)) fill($(`#${part}`), problemLines(error));
  }
}

async function showChosen() {
  const paths = chosenRuns();
  const state = (shown = JSON.stringify(folder.runs.filter(run => paths.includes(run.path))));
  abandon('analysis');
  $('#estimates').classList.add('stale');
  const results = await Promise.allSettled(
    paths.map(async path => ({ ...(await get('api/run/estimates', { path })), path })),
  );
  if (state !== shown) return;

  estimates = results.flatMap(result => result.value ?? []);
  const isUnchosen = paths.length === 0 && runsWithDraws().length > 0;
  fill(
    $('#compare-message'),
    isUnchosen && el('p.empty', 'Tick one run or several.'),
    results.filter(result => result.reason).map(result => problemLines(result.reason)),
  );
  $('#estimates').classList.remove('stale');
  $('#estimates').hidden = estimates.length === 0;
  $('#analyse').textContent = estimates.length > 1 ? 'Rank the models' : 'Bootstrap least squares';
  $('#analyse-hint').textContent =
    estimates.length > 1
      ? 'By how well each predicts the rows. The runs must be of the same data.'
      : 'Gives least squares its own intervals, and says where the methods disagree.';
  if (estimates.length) showEstimates(estimates);
}

const isRun = () => $('#forecast-source').selectedOptions[0]?.dataset.kind === 'run';

async function suggestEnd() {
  const path = $('#forecast-source').value;
  abandon('forecast');
  $('#forecast-until').value = '';
  const outline = isRun() ? await get('api/run', { path }).catch(() => null) : null;
  if (outline && path === $('#forecast-source').value) $('#forecast-until').value ||= outline.until;
}

function offerSources(chosen) {
  const select = $('#forecast-source');
  const before = select.value;
  const runs = runsWithDraws().map(run => option(run.path));
  runs.forEach(run => (run.dataset.kind = 'run'));
  const studies = [...folder.studies, ...folder.builtInModels].map(study => option(study.path));
  fill(
    select,
    el('optgroup', { label: 'A run' }, runs),
    el('optgroup', { label: 'The priors of a study without data' }, studies),
  );
  if ([...select.options].some(one => one.value === (chosen ?? before))) select.value = chosen ?? before;
  if (select.value !== before) suggestEnd();
}

function runBox(run, checked) {
  const onchange = () => {
    showChosen();
    if (chosenRuns().length === 1) offerSources(chosenRuns()[0]);
  };
  const box = el('input', { type: 'checkbox', value: run.path, checked, onchange });
  return el('label.inline', box, run.path, run.stage !== 'converged' && stageBadge(run));
}

function show() {
  const runs = runsWithDraws();
  const current = (runs.find(run => run.path === place().run) ?? runs[0])?.path;
  const isNew = current !== arrivedWith;
  const ticked = isNew ? [current] : chosenRuns();
  arrivedWith = current;
  const none = el(
    'p.soft',
    'There is no run yet. ',
    el('a', { href: addressOf({ screen: 'fit' }) }, 'Fit a study'),
    ' first.',
  );
  fill($('#compare-runs'), runs.length ? runs.map(run => runBox(run, ticked.includes(run.path))) : none);
  offerSources(isNew ? current : undefined);
  if (JSON.stringify(runs.filter(run => ticked.includes(run.path))) !== shown) return showChosen();
}

$('#all-quantities').onchange = () => showEstimates(estimates);
$('#analyse').onclick = () => analyse('analysis', 'api/compare', { runs: estimates.map(run => run.path) });
$('#forecast-source').onchange = suggestEnd;
onSubmit($('#forecast-form'), () => {
  const order = { path: $('#forecast-source').value, isRun: isRun(), until: $('#forecast-until').value.trim() };
  return analyse('forecast', 'api/forecast', order);
});

export const compareScreen = { show };
