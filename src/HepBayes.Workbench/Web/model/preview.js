// Keeps the errors, sliders, solution, diagram and R0 in step with the text. A change of text is checked, then solved,
// then explained; a slider needs only the last two, and only the solution has to keep up with it.
import { latestOnly, Offline, post } from '../shared/api.js';
import { $, count, el, fill } from '../shared/dom.js';
import { blocks } from '../shared/findings.js';
import { folder } from '../shared/folder.js';
import { isAbandoned, problemLine, problemLines, problemsOf, warningLines } from '../shared/notices.js';
import { go } from '../shared/place.js';
import { followValues, movedValues, resetSliders, showSliders, withSetLines } from './sliders.js';
import { showSolution } from './solution.js';

const CHECK_AFTER_MS = 250;
const EXPLAIN_AFTER_MS = 500;
const MAX_NUMBERS = 200;

export function createPreview(editor) {
  const signals = { check: latestOnly(), solve: latestOnly(), explain: latestOnly() };
  const timers = {};
  let study;
  let requested;

  /** The last text that had no errors: the question that names it, and its outline. */
  let good;
  let solving = null;
  let hasMovedAgain = false;

  function after(kind, delay, work) {
    const signal = signals[kind]();
    clearTimeout(timers[kind]);
    timers[kind] = setTimeout(work, delay, signal);
  }

  const atSliders = () => ({ ...good.question, values: movedValues(), until: $('#until').value.trim() });

  function showVerdict(moreWarnings = []) {
    const { states, unknowns, rows, warnings } = good.outline;
    const size = `${count(states, 'state')}, ${count(unknowns, 'unknown')}, ${count(rows, 'row')} of data`;
    fill($('#problems'), el('p.soft', `No errors. ${size}.`), warningLines([...warnings, ...moreWarnings]));
  }

  function wayTo(problem) {
    const isInOtherStudy = problem.file !== study.path && folder.studies.some(other => other.path === problem.file);
    return isInOtherStudy ? () => go({ study: problem.file }) : editor.wayTo(problem);
  }

  function showErrors(problems) {
    editor.mark(problems);
    const here = problem => (problem.file === study.path ? { ...problem, file: null } : problem);
    fill(
      $('#problems'),
      problems.map(problem => problemLine(here(problem), wayTo(problem))),
    );
    if (!good) fill($('#solution-problems'), el('p.soft', 'The preview appears once the text has no errors.'));
  }

  async function check(signal) {
    const question = { path: study.path, text: study.text, revision: Date.now() };
    const slow = setTimeout(() => !signal.aborted && fill($('#problems'), el('p.soft', 'Checking…')), 1500);
    try {
      good = { question, outline: await post('api/preview/check', question, signal), isCurrent: true };
      showOutline(good.outline);
      solving = null;
      solve();
    } catch (error) {
      if (isAbandoned(error)) return;
      if (good) good.isCurrent = false;
      $('#preview').classList.toggle('stale', Boolean(good));
      if (error instanceof Offline) fill($('#problems'), el('p.soft', 'Nothing is checked while the server is away.'));
      else showErrors(problemsOf(error));
    } finally {
      clearTimeout(slow);
    }
  }

  function showOutline(outline) {
    editor.mark([]);
    $('#r0-formula').classList.toggle('stale', outline.hasR0);
    editor.knowNames(outline.names);
    showVerdict();
    showSliders(outline.sliders, solve);
    showDiagram(outline.diagram);
    $('#until').placeholder = outline.until;
    $('#preview').classList.remove('stale');
    if (!$('#solution').layout) fill($('#solution-problems'), el('p.soft', 'Solving…'));
  }

  function showDiagram(diagram) {
    $('#diagram').hidden = $('#enlarge').hidden = !diagram;
    if (diagram) $('#diagram').src = $('#large-diagram').src = diagram;
  }

  /** One request at a time, and then one more for wherever the sliders have got to. */
  async function solve() {
    const hasMoved = Object.keys(movedValues()).length > 0;
    $('#reset-sliders').disabled = !hasMoved;
    $('#write-sliders').disabled = !hasMoved || study.isBuiltIn;
    if (!good) return;
    after('explain', 0, () => {});
    hasMovedAgain = solving !== null;
    if (hasMovedAgain) return;

    const signal = (solving = signals.solve());
    const slow = setTimeout(() => [$('#solution'), $('#r0-card')].forEach(part => part.classList.add('stale')), 400);
    const result = await post('api/preview/solve', atSliders(), signal)
      .catch(error => ({ values: null, solution: null, numbers: null, problems: problemsOf(error) }))
      .finally(() => clearTimeout(slow));
    if (signal.aborted) return;
    [$('#solution'), $('#r0-card')].forEach(part => part.classList.remove('stale'));
    fill(
      $('#solution-problems'),
      result.problems.map(problem => problemLine({ ...problem, file: null })),
    );
    if (result.values) followValues(result.values);
    showNumbers(result.numbers);
    solving = null;
    showSolution(result.solution);
    if (hasMovedAgain) solve();
    else if (result.values) after('explain', EXPLAIN_AFTER_MS, explain);
  }

  function showNumbers(numbers) {
    const shown = numbers?.slice(0, MAX_NUMBERS) ?? [{ name: 'R0', text: '–' }];
    fill(
      $('#r0-numbers'),
      shown.map(({ name, text }) => el('div', el('dt', name), el('dd', text))),
    );
    if (good && !good.outline.hasR0) {
      fill($('#r0-formula'), el('p.soft', 'For an R0, name the infected states in a line such as: infected E, I'));
    }
  }

  function showFormula(parts) {
    fill($('#r0-formula'), parts);
    $('#r0-formula').classList.remove('stale');
  }

  async function explain(signal) {
    try {
      const explanation = await post('api/preview/explain', atSliders(), signal);
      if (good.isCurrent) showVerdict(explanation.warnings);
      if (!explanation.numbers) return;
      showNumbers(explanation.numbers);
      showFormula(blocks(explanation.blocks));
    } catch (error) {
      if (!isAbandoned(error) && !(error instanceof Offline)) showFormula(problemLines(error));
    }
  }

  function clear() {
    good = solving = null;
    Object.values(signals).forEach(abandon => abandon());
    clearTimeout(timers.explain);
    $('#until').value = '';
    showSliders([], solve);
    showSolution(null);
    showDiagram(null);
    showNumbers(null);
    ['#sliders', '#r0-formula', '#solution-problems'].forEach(part => fill($(part)));
    fill($('#problems'), el('p.soft', 'Checking…'));
  }

  $('#until').onchange = solve;
  $('#enlarge').onclick = () => $('#diagram-dialog').showModal();
  $('#reset-sliders').onclick = () => {
    resetSliders();
    solve();
  };
  $('#write-sliders').onclick = () => {
    study.type(withSetLines(study.text));
    editor.showEnd();
  };

  return {
    /** Shows a study, and reads the files that it names again. */
    open(next) {
      if (next !== study) clear();
      study = next;
      requested = study.text;
      after('check', 0, check);
    },

    followText() {
      if (study.text === requested) return;
      requested = study.text;
      after('check', CHECK_AFTER_MS, check);
    },

    outline: () => good?.outline,
  };
}
