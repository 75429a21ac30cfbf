// Takes in a spreadsheet, shows how it is read, and gives its data line or a first study for it.
import { latestOnly, post, upload } from '../shared/api.js';
import { $, $$, count, el, fieldsOf, fill, offer, onSubmit, option } from '../shared/dom.js';
import { copyable, table } from '../shared/findings.js';
import { directoryOf, folder, refreshFolder } from '../shared/folder.js';
import { isAbandoned, notify, problemLine, problemLines, warningLines } from '../shared/notices.js';
import { go } from '../shared/place.js';
import { editedStudy } from './screen.js';

const form = $('#table-form');
const nextSignal = latestOnly();

let path;
let study;
let result;

function choiceInForm() {
  const { sheet = '', time, part, column, where, options, unit } = fieldsOf(form);
  return { sheet, time: [time, part].filter((name, i) => name || i === 0), column, where, options, unit };
}

function fillForm({ choice, sheets, columns, filters }) {
  $('#sheet-label').hidden = sheets.length === 0;
  offer(form.sheet, sheets, choice.sheet);
  fill(
    form.where,
    option('', 'All'),
    filters.map(filter => option(filter, filter.replace(/^where /, ''))),
  );
  fill(
    $('#table-columns'),
    columns.map(name => option(name)),
  );
  [form.time.value, form.part.value] = [choice.time[0], choice.time[1] ?? ''];
  for (const name of ['column', 'where', 'options', 'unit']) form[name].value = choice[name];
}

function showReading({ raw, reading, problems, dataLine }) {
  const isCut = reading && reading.count > reading.rows.length;
  fill(
    $('#table-problems'),
    problems.map(problem => problemLine({ ...problem, file: null })),
    warningLines(reading?.warnings ?? []),
  );
  const width = Math.max(...raw.map(row => row.length));
  fill(
    $('#table-raw'),
    table(
      null,
      raw.map(row => [...row, ...Array(width - row.length).fill('')]),
      [true],
    ),
  );
  $('#table-read-title').textContent = reading
    ? `As it was read: ${count(reading.count, 'row')}${isCut ? `, of which the first ${reading.rows.length}` : ''}`
    : 'It cannot be read this way';
  fill(
    $('#table-read'),
    reading
      ? table(['Row', 'Begins', 'Ends', result.choice.column], reading.rows, [false, false, false, true])
      : el('p.soft', 'Correct the fields above. An option that the message names goes into More options.'),
  );
  fill($('#table-notes'), reading?.notes.join(' '));
  fill($('#table-line'), copyable('Its data line', dataLine));
  if (reading) $('#population').value = reading.population;
}

function showParts(hasTable, hasReading) {
  form.hidden = $('#table-views').hidden = $('#table-line').hidden = $('#table-notes').hidden = !hasTable;
  $('#table-actions').hidden = !hasReading;
}

/** Without a choice, the server guesses one. */
async function read(question) {
  $('#table-views').classList.add('stale');
  try {
    const { unit, incidence } = study?.outline ?? {};
    const whole = { path, study: study?.path ?? '', mean: incidence ?? undefined, ...question };
    result = await post('api/preview/table', whole, nextSignal());
    if (!question.choice) fillForm(result);
    if (!question.choice && unit && unit !== form.unit.value) {
      form.unit.value = unit;
      return await read({ choice: choiceInForm() });
    }
    showReading(result);
    showParts(true, Boolean(result.reading));
    $('#table-views').classList.remove('stale');
  } catch (error) {
    if (isAbandoned(error)) return;
    fill($('#table-problems'), problemLines(error));
    $('#table-actions').hidden = true;
  }
}

function openDialog(title) {
  study = editedStudy();
  $('#table-title').textContent = title;
  $('#insert-data').hidden = !study;
  $('#insert-data').textContent = `Add it to ${study?.path}`;
  fill($('#table-notice'));
  fill($('#table-problems'), el('p.soft', 'Reading…'));
  showParts(false, false);
  if (!$('#table-dialog').open) $('#table-dialog').showModal();
}

export function showTable(table, notice) {
  path = table;
  openDialog(path);
  fill($('#table-notice'), notice && el('p.notice', notice));
  return read({});
}

async function takeIn(file) {
  openDialog(file.name);
  try {
    if (file.size > folder.maxUploadBytes) {
      const limit = `${folder.maxUploadBytes / 2 ** 20} MB`;
      throw new Error(`The file is larger than the limit of ${limit}. Save only the rows and columns that you need.`);
    }
    const saved = await upload(directoryOf(study?.path ?? '') + file.name, file);
    await refreshFolder();
    if (!saved.path.toLowerCase().endsWith('.hb')) return await showTable(saved.path, saved.notice);
    $('#table-dialog').close();
    if (saved.notice) notify(saved.notice);
    go({ screen: 'model', study: saved.path });
  } catch (error) {
    fill($('#table-problems'), problemLines(error));
  }
}

form.onchange = event => read(event.target === form.sheet ? { sheet: form.sheet.value } : { choice: choiceInForm() });
onSubmit(form, () => {});

$('#insert-data').onclick = () => {
  $('#table-dialog').close();
  const { observeLine, noiseLine } = result.reading;
  const hasNoise = study.outline?.names.some(term => noiseLine.startsWith(`${term.name} `));
  study.append([result.dataLine, observeLine, ...(hasNoise ? [] : [noiseLine])].join('\n'));
};

onSubmit($('#table-actions'), async () => {
  try {
    const question = { path, choice: choiceInForm(), population: $('#population').valueAsNumber };
    const { text } = await post('api/preview/starter', question);
    const created = await post('api/study/new', { path: path.replace(/\.[^./]*$/, '.hb'), text });
    $('#table-dialog').close();
    go({ screen: 'model', study: created.path });
  } catch (error) {
    fill($('#table-problems'), problemLines(error));
  }
});

for (const button of $$('[data-upload]')) button.onclick = () => $('#upload').click();
$('#upload').onchange = async ({ target }) => {
  if (target.files.length) await takeIn(target.files[0]);
  target.value = '';
};

/** Handled on the way down, before the editor can take a file's name for text. */
function onFileDrag(type, act) {
  addEventListener(
    type,
    event => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      event.stopPropagation();
      document.body.classList.toggle('dragging', type === 'dragover');
      act?.([...event.dataTransfer.files]);
    },
    { capture: true },
  );
}

onFileDrag('dragover');
onFileDrag('dragleave');
onFileDrag('drop', files => {
  if (files.length > 1) notify(`Only ${files[0].name} was taken in. Drop the other files one at a time.`);
  if (files.length) takeIn(files[0]);
});
