// Edits that the server has not confirmed. Each keystroke is put in localStorage at once. That belongs to one port, so
// when the server is gone the edit moves into cookies, which the folder's next server can read on any port.
import { get, isOffline, post, token } from '../shared/api.js';
import { folder } from '../shared/folder.js';
import { notify, showFailure } from '../shared/notices.js';

const COOKIE_PATH = '/hepbayes-edits';
const COOKIE_LENGTH = 3800;
const MAX_COOKIES = 30;
const COOKIE_SECONDS = 400 * 24 * 3600;

const prefix = () => `hepbayes-${folder.id}-`;
const keyOf = edit => prefix() + edit.editor;

/** For each key of this page, how many cookies hold its edit. */
const cookieCounts = new Map();

function setCookie(name, value, seconds) {
  document.cookie = `${name}=${value}; path=${COOKIE_PATH}; max-age=${seconds}; samesite=strict`;
}

function removeCookies(key, from = 0) {
  for (let part = from; part < (cookieCounts.get(key) ?? 0); part++) setCookie(`${key}.${part}`, '', 0);
  cookieCounts.set(key, from);
}

const encode = text => btoa(Array.from(new TextEncoder().encode(text), byte => String.fromCharCode(byte)).join(''));
const decode = text => new TextDecoder().decode(Uint8Array.from(atob(text), letter => letter.charCodeAt(0)));

export function hold(edit) {
  try {
    localStorage.setItem(keyOf(edit), JSON.stringify(edit));
  } catch {
    if (isOffline()) notify('This browser has no room for your edits. Copy the text somewhere safe.', 'problem');
  }
  if (isOffline()) carryOver(edit);
}

/** A text that is too long for cookies stays where a server on the same port will find it. */
export function carryOver(edit) {
  const parts = encode(JSON.stringify(edit)).match(new RegExp(`.{1,${COOKIE_LENGTH}}`, 'g'));
  if (parts.length > MAX_COOKIES || !navigator.cookieEnabled) {
    removeCookies(keyOf(edit));
    if (isOffline()) notify(`To get these edits back, start the server with --port ${location.port}.`, 'warning');
    return;
  }
  parts.forEach((part, index) => setCookie(`${keyOf(edit)}.${index}`, part, COOKIE_SECONDS));
  removeCookies(keyOf(edit), parts.length);
  localStorage.removeItem(keyOf(edit));
}

export function release(edit) {
  localStorage.removeItem(keyOf(edit));
  removeCookies(keyOf(edit));
}

async function unsentTexts() {
  const cookies = await get(COOKIE_PATH, { token });
  const texts = Object.entries(localStorage)
    .filter(([key]) => key.startsWith(prefix()))
    .map(
      ([, text]) =>
        () =>
          text,
    );
  for (const name of Object.keys(cookies).filter(name => name.startsWith(prefix()) && name.endsWith('.0'))) {
    const key = name.slice(0, -'.0'.length);
    const parts = [];
    while (`${key}.${parts.length}` in cookies) parts.push(cookies[`${key}.${parts.length}`]);
    cookieCounts.set(key, parts.length);
    texts.push(() => decode(parts.join('')));
  }
  return texts;
}

/** Hands the server what earlier pages could not, oldest first. An edit that it refuses stays here. */
export async function deliverUnsent() {
  const edits = (await unsentTexts()).flatMap(read => {
    try {
      return [JSON.parse(read())];
    } catch {
      return [];
    }
  });
  for (const edit of edits.sort((first, second) => first.time - second.time)) {
    try {
      (await post('api/study/draft', edit)).notices.forEach(notice => notify(notice));
      release(edit);
    } catch (error) {
      showFailure(error);
    }
  }
}
