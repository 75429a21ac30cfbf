// The Monaco editor, with a text model for each study that has been opened.
import { address } from '../shared/api.js';
import { $, el } from '../shared/dom.js';
import { addLanguage, LANGUAGE } from './language.js';

/** Monaco's core is one AMD module without dependencies, so this is all the loader that it needs. */
function loadMonaco() {
  window.MonacoEnvironment = { getWorker: () => new Worker(address('web/lib/monaco-worker.js')) };
  return new Promise((resolve, reject) => {
    window.define = (name, dependencies, factory) => {
      delete window.define;
      window.monaco = {};
      factory(window.monaco);
      resolve(window.monaco);
    };
    const onerror = () => reject(new Error('The editor could not be loaded.'));
    document.head.append(el('script', { src: address('web/lib/monaco.js'), onerror }));
  });
}

export async function createEditor() {
  const monaco = await loadMonaco();
  const views = new Map();
  let current;
  await addLanguage(monaco, () => ({ path: current.study.path, names: current.names }));

  const editor = monaco.editor.create($('#editor'), {
    model: null,
    theme: LANGUAGE,
    ariaLabel: 'The text of the study. Tab leaves the editor.',
    readOnlyMessage: { value: 'This study is built in. Copy it to the folder to edit it.' },
    automaticLayout: true,
    tabFocusMode: true,
    editContext: false,
    fontFamily: getComputedStyle(document.body).getPropertyValue('--mono'),
    fontSize: 13,
    wordWrap: 'on',
    wrappingIndent: 'indent',
    lineNumbersMinChars: 3,
    padding: { top: 8, bottom: 8 },
    minimap: { enabled: false },
    stickyScroll: { enabled: false },
    folding: false,
    links: false,
    colorDecorators: false,
    dropIntoEditor: { enabled: false },
    scrollBeyondLastLine: false,
    scrollbar: { alwaysConsumeMouseWheel: false },
    fixedOverflowWidgets: true,
    wordBasedSuggestions: 'off',
    acceptSuggestionOnEnter: 'smart',
    quickSuggestions: { other: true, strings: true, comments: false },
    renderValidationDecorations: 'on',
    unusualLineTerminators: 'off',
    unicodeHighlight: { ambiguousCharacters: false },
  });

  /** As one step that Ctrl+Z takes back. */
  function replace(model, range, text) {
    model.pushStackElement();
    model.pushEditOperations([], [{ range, text }], () => null);
    model.pushStackElement();
  }

  function viewOf(study) {
    const model = monaco.editor.createModel(study.text, LANGUAGE);
    model.setEOL(monaco.editor.EndOfLineSequence.LF);
    model.onDidChangeContent(() => study.type(model.getValue()));
    study.addEventListener('change', () => {
      if (model.getValue() === study.text) return;
      const state = editor.saveViewState();
      replace(model, model.getFullModelRange(), study.text);
      editor.restoreViewState(state);
    });
    return { study, model, names: [] };
  }

  /** A problem in another file is marked where this one names that file. */
  function rangeOf(problem) {
    const { model, study } = current;
    if (problem.file === study.path && problem.line > 0) {
      const line = Math.min(problem.line, model.getLineCount());
      const end = problem.column ? problem.column + Math.max(1, problem.length) : model.getLineMaxColumn(line);
      return new monaco.Range(line, problem.column || 1, line, end);
    }
    const name = problem.file !== study.path && problem.file?.split('/').pop();
    return name ? model.findMatches(`${name}"`, false, false, true, null, false, 1)[0]?.range : undefined;
  }

  return {
    open(study) {
      if (current?.study === study) return;
      if (current) current.state = editor.saveViewState();
      if (!views.has(study)) views.set(study, viewOf(study));
      current = views.get(study);
      editor.setModel(current.model);
      editor.restoreViewState(current.state);
      editor.updateOptions({ readOnly: study.isBuiltIn });
    },

    knowNames(names) {
      current.names = names;
    },

    mark(problems) {
      const markers = problems.filter(rangeOf).map(problem => ({
        ...rangeOf(problem),
        severity: monaco.MarkerSeverity.Error,
        message: `${problem.message} ${problem.remedy}`,
        code: problem.code,
      }));
      monaco.editor.setModelMarkers(current.model, LANGUAGE, markers);
    },

    /** A function that puts the cursor on a problem, if it has a place in this text. */
    wayTo(problem) {
      const range = rangeOf(problem);
      return (
        range &&
        (() => {
          editor.setSelection(range);
          editor.revealRangeInCenter(range);
          editor.focus();
        })
      );
    },

    showEnd() {
      editor.setPosition(current.model.getFullModelRange().getEndPosition());
      editor.revealLine(current.model.getLineCount());
    },
  };
}
