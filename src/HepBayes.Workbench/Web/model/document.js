// A study that is open: its file, the text in the editor, and the draft that keeps the two apart.
import { get, isOffline, Offline, post } from '../shared/api.js';
import { notify, showFailure } from '../shared/notices.js';
import { carryOver, hold, release } from './outbox.js';

const SEND_AFTER_MS = 300;

const opened = new Map();

class StudyDocument extends EventTarget {
  #editor = crypto.randomUUID();
  #time = 0;
  #seen = null;
  #isSent = true;
  #timer;
  #queue = Promise.resolve();

  constructor(state) {
    super();
    this.path = state.path;
    this.isBuiltIn = state.isBuiltIn;
    this.#adopt(state);
  }

  get isDirty() {
    return this.text !== this.file.text;
  }

  get hasConflict() {
    return this.isDirty && this.file.version !== null && this.file.version !== this.base;
  }

  get #edit() {
    const { path, text, base } = this;
    return { path, text, base, editor: this.#editor, time: this.#time, seen: this.#seen };
  }

  type(text) {
    if (text === this.text) return;
    this.text = text;
    this.#touch();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#send('draft').catch(showFailure), SEND_AFTER_MS);
    this.#tell();
  }

  /** Goes back to the file. The editor can undo this. */
  revert() {
    this.base = this.file.version;
    this.type(this.file.text);
  }

  /** Afterwards it is still dirty if there is a conflict. */
  save = () => this.#send('save');

  keepMine = () => this.#send('keep-mine');

  keepTheirs = () => this.#send('keep-theirs');

  /** Follows what other editors and windows have done, unless something typed here is still on its way. */
  refresh() {
    if (this.isBuiltIn) return Promise.resolve();
    if (!this.#isSent) return this.#send('draft');
    return this.#inTurn(async () => {
      const state = await get('api/study', { path: this.path });
      const hasLostDraft = this.isDirty && state.settled < this.#seen;
      const isOnlyHere = !state.draft && state.text !== this.text && (hasLostDraft || state.text === null);
      this.file = state;
      if (isOnlyHere) this.#touch();
      else if (this.#isSent) this.#adopt(state);
      this.#tell();
    });
  }

  beforeLeaving() {
    if (!this.#isSent) carryOver(this.#edit);
  }

  #touch() {
    this.#time = Math.max(Date.now(), this.#time + 1);
    this.#isSent = false;
    hold(this.#edit);
  }

  #adopt(state) {
    this.file = state;
    this.text = state.draft?.text ?? state.text;
    this.base = state.draft ? state.draft.base : state.version;
    this.#seen = state.draft?.time ?? null;
  }

  #send(action) {
    clearTimeout(this.#timer);
    return this.#inTurn(async () => {
      const edit = this.#edit;
      const state = await post(`api/study/${action}`, edit).catch(error => {
        if (error instanceof Offline && !this.#isSent) carryOver(this.#edit);
        this.#tell();
        throw error;
      });
      state.notices.forEach(notice => notify(notice));
      if (edit.time === this.#time) {
        this.#isSent = true;
        release(edit);
        this.#adopt(state);
      } else {
        // More was typed meanwhile. If the file now holds what was sent, that typing is based on it.
        this.file = state;
        if (state.text === edit.text) this.base = state.version;
        hold(this.#edit);
      }
      this.#tell();
    });
  }

  #inTurn(work) {
    const turn = this.#queue.then(work);
    this.#queue = turn.catch(() => {});
    return turn;
  }

  #tell() {
    this.dispatchEvent(new Event('change'));
  }
}

/** The same object for as long as the page lives, brought up to date. */
export async function openStudy(path) {
  if (opened.has(path)) {
    if (!isOffline()) await opened.get(path).refresh().catch(showFailure);
    return opened.get(path);
  }
  const state = await get('api/study', { path });
  if (state.text === null && !state.draft) throw new Error(`There is no study ${path} in this folder.`);
  if (!opened.has(path)) opened.set(path, new StudyDocument(state));
  return opened.get(path);
}

addEventListener('pagehide', () => opened.forEach(study => study.beforeLeaving()));
