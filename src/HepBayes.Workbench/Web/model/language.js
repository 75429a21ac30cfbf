// Teaches Monaco the model language: colours, completion and what a name means.
import { get } from '../shared/api.js';
import { directoryOf, folder } from '../shared/folder.js';

export const LANGUAGE = 'hepbayes';

const NAME = /[\p{L}_][\p{L}\p{N}_]*/u;
const DECLARATION = new RegExp(
  `^\\s*(param|state|let|flow|infection|pulse|report|group|table)\\s+(${NAME.source})`,
  'gmu',
);
const CLAUSES = 'by from to in where and or not at every with through over ending linear equilibrium'.split(' ');

/** Monaco reads a hover as Markdown, in which a backslash makes any punctuation plain. */
const plainMarkdown = text => text.replace(/[!-/:-@[-`{-~]/g, '\\$&').replace(/\s+/g, ' ');

/** `studyOf(model)` gives the path of a model's study, and the names of its last version without errors. */
export async function addLanguage(monaco, studyOf) {
  const vocabulary = await get('api/language');
  const ofKind = (...kinds) => vocabulary.filter(term => kinds.includes(term.kind));
  const namesOf = (...kinds) => ofKind(...kinds).map(term => term.name);

  monaco.languages.register({ id: LANGUAGE });
  monaco.languages.setLanguageConfiguration(LANGUAGE, {
    comments: { lineComment: '#' },
    brackets: [
      ['(', ')'],
      ['[', ']'],
    ],
    wordPattern: new RegExp(NAME.source, 'gu'),
  });
  monaco.languages.setMonarchTokensProvider(LANGUAGE, {
    unicode: true,
    clauses: CLAUSES,
    functions: namesOf('function', 'distribution'),
    tokenizer: {
      root: [
        [new RegExp(`^\\s*(?:${namesOf('statement').join('|')})(?=[\\s:])(?!\\s*[~=])`, 'u'), 'keyword'],
        [/#.*/, 'comment'],
        [/"[^"]*"?/, 'string'],
        [/\d{4}-\d\d-\d\d|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/, 'number'],
        [new RegExp(`${NAME.source}(?=\\()`, 'u'), { cases: { '@functions': 'function', '@default': '' } }],
        [NAME, { cases: { '@clauses': 'keyword', '@default': '' } }],
        [/->|~/, 'keyword'],
      ],
    },
  });
  monaco.editor.defineTheme(LANGUAGE, {
    base: 'vs',
    inherit: true,
    colors: { 'editorLineNumber.foreground': '#76818c' },
    rules: [
      { token: 'keyword', foreground: '0059a1' },
      { token: 'function', foreground: '7a3ea3' },
      { token: 'number', foreground: '00704f' },
      { token: 'string', foreground: 'a34500' },
      { token: 'comment', foreground: '66717c' },
    ],
  });

  /** The text is searched too, since it has errors for most of the time that it is being typed. */
  function declared(model) {
    const known = studyOf(model).names;
    const typed = [...model.getValue().matchAll(DECLARATION)].map(([, kind, name]) => ({
      name,
      kind,
      description: '',
    }));
    return [...new Map([...typed, ...known].map(term => [term.name, term])).values()];
  }

  function files(model, keyword) {
    const here = directoryOf(studyOf(model).path);
    const paths = keyword === 'use' ? folder.studies.map(study => study.path) : folder.tables;
    const fromHere = path => (path.startsWith(here) ? path.slice(here.length) : here.replace(/[^/]+/g, '..') + path);
    return paths.map(path => ({ name: fromHere(path), kind: 'file', description: '' }));
  }

  /** What can follow the start of a line, and the text that it would replace. */
  function candidates(model, before) {
    const file = before.match(/^\s*(use|data|table|group)\b[^"]*"([^"]*)$/);
    if (file) return [files(model, file[1]), file[2]];
    const isInTextOrComment = /["#]/.test(before.replace(/"[^"]*"/g, ''));
    if (isInTextOrComment) return [[], ''];
    const builtIn = before.match(/^\s*use\s+([\w-]*)$/);
    if (builtIn) {
      const all = [...folder.builtInModels, ...folder.builtInStudies];
      return [all.map(({ path, description }) => ({ name: path, kind: 'file', description })), builtIn[1]];
    }
    const word = before.match(/[\p{L}\p{N}_]*$/u)[0];
    const context = before.slice(0, before.length - word.length).trim();
    if (context === '') return [[...ofKind('statement'), ...declared(model)], word];
    if (context.endsWith('~')) return [ofKind('distribution'), word];
    if (/^data\b/.test(context)) return [ofKind('table option'), word];
    return [[...declared(model), ...ofKind('function')], word];
  }

  const icons = monaco.languages.CompletionItemKind;
  const iconOf = { statement: icons.Keyword, function: icons.Function, distribution: icons.Function, file: icons.File };
  monaco.languages.registerCompletionItemProvider(LANGUAGE, {
    triggerCharacters: ['"'],
    provideCompletionItems(model, { lineNumber, column }) {
      const [terms, replaced] = candidates(model, model.getLineContent(lineNumber).slice(0, column - 1));
      const range = new monaco.Range(lineNumber, column - replaced.length, lineNumber, column);
      const suggestions = terms.map(({ name, kind, description }) => ({
        label: { label: name, description: description || kind },
        kind: iconOf[kind] ?? icons.Variable,
        insertText: name,
        range,
      }));
      return { suggestions };
    },
  });
  monaco.languages.registerHoverProvider(LANGUAGE, {
    provideHover(model, position) {
      const word = model.getWordAtPosition(position)?.word;
      const term = [...declared(model), ...vocabulary].find(term => term.name === word && term.description);
      return term && { contents: [{ value: plainMarkdown(`${term.name} (${term.kind}): ${term.description}`) }] };
    },
  });
}
