// The Fit screen: starts, stops and resumes the server's one fit, and follows it.
import { openStudy } from '../model/document.js';
import { get, post } from '../shared/api.js';
import { $, el, fill, onSubmit, option } from '../shared/dom.js';
import { copyable, findings } from '../shared/findings.js';
import { folder, offerStudies, refreshFolder } from '../shared/folder.js';
import { problemLine, problemLines, showFailure, warningLines } from '../shared/notices.js';
import { addressOf, place, remember } from '../shared/place.js';
import { showChains } from './live.js';

const RUNNING_POLL_MS = 200;
const IDLE_POLL_MS = 2000;

/** The page waits this many times as long as it took to draw, so that the fit keeps most of the processor. */
const REST_FACTOR = 2;

let fit = { number: 0, stage: 'none' };
let shownState;
let timer;

const isRunning = () => ['running', 'stopping'].includes(fit.stage);

const stageText = () =>
  ({
    running: fit.progress?.stage ?? 'Compiling the model',
    stopping: 'Stopping and saving',
    unfinished: 'Stopped before it had finished',
    complete: 'Converged',
    failed: 'Failed',
  })[fit.stage];

function offerRuns() {
  const runs = folder.runs.filter(run => !['unreadable', 'running'].includes(run.stage));
  const label = run => `${run.path} (${run.stage === 'converged' ? `converged at ${run.ess}` : 'unfinished'})`;
  $('#resume-form').hidden = runs.length === 0 || isRunning();
  fill(
    $('#resume-run'),
    runs.map(run => option(run.path, label(run))),
  );
  if (runs.some(run => run.path === place().run)) $('#resume-run').value = place().run;
}

/** The parts that change only with the stage, and so keep their focus and selection between polls. */
function showStage() {
  const hadFocus = document.activeElement.matches('#start, #stop, #resume, #resume-earlier');
  $('#fit-empty').hidden = fit.stage !== 'none';
  $('#fit-status').hidden = fit.stage === 'none';
  $('#fit-run').textContent = fit.stage === 'failed' ? '' : (fit.run ?? '');
  $('#start').disabled = isRunning();
  $('#stop').hidden = $('#fit-progress').hidden = $('#fit-detail').hidden = !isRunning();
  $('#resume').hidden = fit.stage !== 'unfinished';
  for (const screen of ['inspect', 'compare']) {
    Object.assign($(`#fit-${screen}`), { hidden: !fit.findings, href: addressOf({ screen, run: fit.run }) });
  }
  fill(
    $('#fit-command'),
    fit.command && fit.stage !== 'failed' && copyable('To repeat it, in this folder', fit.command),
  );
  fill(
    $('#fit-notices'),
    fit.problems?.map(problem => problemLine(problem)),
    warningLines(fit.notices ?? []),
  );
  $('#fit-result').hidden = !fit.findings;
  fill($('#fit-result'), fit.findings && findings(fit.findings));
  if (hadFocus) $('#fit-status .bar > :is(button, a):not([hidden])')?.focus();
  offerRuns();
}

async function showFit(status) {
  const wasRunning = isRunning();
  fit = status;
  $('#activity').textContent = isRunning() ? `Fitting ${fit.run ?? ''}` : '';
  if (wasRunning && fit.findings && !['inspect', 'compare'].includes(place().screen)) remember({ run: fit.run });
  if (wasRunning && !isRunning()) await refreshFolder();
  if ($('#fit').hidden) return;

  if ($('#fit-stage').textContent !== stageText()) $('#fit-stage').textContent = stageText() ?? '';
  $('#fit-detail').textContent = fit.progress?.detail ?? '';
  if (fit.progress?.fraction) $('#fit-progress').value = fit.progress.fraction;
  else $('#fit-progress').removeAttribute('value');
  const state = JSON.stringify([fit.number, fit.stage, fit.command, fit.notices]);
  const hasChanged = state !== shownState;
  shownState = state;
  if (hasChanged) showStage();
  if (hasChanged || (isRunning() && !document.hidden)) await showChains(fit);
}

/** It goes on while other screens are shown, and so also notices a server that has stopped. */
async function poll() {
  clearTimeout(timer);
  const started = performance.now();
  await get('api/fit').then(showFit).catch(showFailure);
  const rest = Math.max(RUNNING_POLL_MS, REST_FACTOR * (performance.now() - started));
  clearTimeout(timer);
  timer = setTimeout(poll, isRunning() ? Math.min(rest, IDLE_POLL_MS) : IDLE_POLL_MS);
}

async function order(work) {
  fill($('#fit-problems'));
  try {
    await showFit(await work());
    await poll();
  } catch (error) {
    fill($('#fit-problems'), problemLines(error));
  }
}

/** A fit reads files, so the study is saved first, and no file that it uses may have unsaved edits. */
async function saveForFit(path) {
  if (!path) throw new Error('Choose a study.');
  const study = await openStudy(path);
  if (study.isDirty) await study.save();
  if (study.hasConflict) throw new Error(`Another editor has changed ${path}. Choose a version on the Model screen.`);
  const unsaved = (await refreshFolder()).studies.filter(other => other.hasDraft && other.path !== path);
  if (unsaved.length === 0) return;
  const { files } = await post('api/preview/check', { path, text: study.text, revision: Date.now() });
  const used = unsaved.find(other => files.includes(other.path));
  if (used) throw new Error(`The study uses ${used.path}, which has unsaved edits. Save or revert them first.`);
}

onSubmit($('#fit-form'), fields =>
  order(async () => {
    const study = $('#fit-study').value;
    await saveForFit(study);
    return post('api/fit/start', { ...fields, study });
  }),
);
onSubmit($('#resume-form'), fields => order(() => post('api/fit/resume', { ...fields, run: $('#resume-run').value })));
$('#resume').onclick = () =>
  order(() => post('api/fit/resume', { run: fit.run, maxTime: $('#fit-form').maxTime.value }));
$('#stop').onclick = () => order(() => post('api/fit/stop'));
$('#fit-study').onchange = event => remember({ study: event.target.value });

timer = setTimeout(poll, IDLE_POLL_MS);

export const fitScreen = {
  show() {
    offerStudies($('#fit-study'), place().study ?? folder.studies[0]?.path);
    const hasDraft = folder.studies.some(study => study.hasDraft && study.path === $('#fit-study').value);
    fill($('#fit-problems'), hasDraft && el('p.notice', 'The study has unsaved edits. Start saves them.'));
    shownState = null;
    return poll();
  },
};
