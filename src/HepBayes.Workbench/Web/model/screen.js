// The Model screen: a study's text, its saving, and the preview beside it.
import { isOffline } from '../shared/api.js';
import { $, el, fill } from '../shared/dom.js';
import { folder, offerStudies } from '../shared/folder.js';
import { askForCopy } from '../shared/names.js';
import { problemLines, showFailure } from '../shared/notices.js';
import { addressOf, go, place, remember } from '../shared/place.js';
import { openStudy } from './document.js';
import { createEditor } from './editor.js';
import { createPreview } from './preview.js';

const REFRESH_MS = 1500;

let starting;
let editor;
let preview;
let study;

const isShown = () => study && !$('#model').hidden;

function saveState() {
  if (study.isBuiltIn) return 'Built in, so read-only';
  if (study.file.text === null) return 'The file is gone. Save writes it again';
  if (!study.isDirty) return 'Saved';
  return isOffline() ? 'Not saved; kept in this browser' : 'Not saved; kept as a draft';
}

function showState() {
  const canEdit = study && !study.isBuiltIn;
  $('#save-state').textContent = study ? saveState() : '';
  $('#copy-study').hidden = !study?.isBuiltIn;
  $('#go-fit').hidden = $('#model-panes').hidden = !study;
  $('#model-empty').hidden = Boolean(study);
  $('#save').hidden = $('#revert').hidden = !canEdit;
  $('#revert').disabled = !study?.isDirty || study.hasConflict || study.file.text === null;
  $('#conflict').hidden = !study?.hasConflict;
  if (study?.hasConflict && $('#their-text').textContent !== study.file.text)
    $('#their-text').textContent = study.file.text;
}

function onChange() {
  showState();
  preview.followText();
}

async function show() {
  const path = place().study ?? folder.studies[0]?.path;
  remember({ study: path });
  offerStudies($('#model-study'), path);
  let next = null;
  try {
    const link = el('a', { href: addressOf({ screen: 'folder' }) }, 'start from a spreadsheet');
    if (!study) fill($('#model-empty'), path ? 'Opening…' : ['Choose a study above, or ', link, '.']);
    if (path) [next, editor] = await Promise.all([openStudy(path), (starting ??= createEditor())]);
  } catch (error) {
    fill($('#model-empty'), problemLines(error));
  }
  if (place().study !== path) return;

  study?.removeEventListener('change', onChange);
  study = next;
  showState();
  if (!study) return;
  study.addEventListener('change', onChange);
  editor.open(study);
  (preview ??= createPreview(editor)).open(study);
}

async function save() {
  await study.save();
  if (study.hasConflict) $('#keep-mine').focus();
}

/** The study that a table's lines can be added to, if one is being edited. */
export function editedStudy() {
  if (!isShown() || study.isBuiltIn) return null;
  return {
    path: study.path,
    outline: preview.outline(),
    append(lines) {
      study.type(`${study.text.trimEnd()}\n\n${lines}\n`);
      editor.showEnd();
    },
  };
}

$('#model-study').onchange = event => go({ study: event.target.value });
$('#copy-study').onclick = () => askForCopy(study.path);
$('#save').onclick = save;
$('#revert').onclick = () => study.revert();
$('#keep-mine').onclick = () => study.keepMine();
$('#keep-theirs').onclick = () => study.keepTheirs();
$('#go-fit').onclick = () => go({ screen: 'fit' });

addEventListener('keydown', event => {
  if (!isShown() || !(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== 's') return;
  event.preventDefault();
  if (!study.isBuiltIn) save();
});

// A table or a used file may have been changed in another program.
addEventListener('focus', () => isShown() && !study.isBuiltIn && preview.open(study));
setInterval(() => isShown() && !document.hidden && study.refresh().catch(showFailure), REFRESH_MS);

export const modelScreen = { show };
