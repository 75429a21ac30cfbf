// Requests to the server. The modules' own address holds the token, and so does every address made from it.
import { $ } from './dom.js';

const root = new URL('../../', import.meta.url);

export const token = root.pathname.slice(1, -1);

/** The server understood, and lists what is wrong. */
export class Refusal extends Error {
  constructor(problems) {
    super(problems[0].message);
    this.problems = problems;
  }
}

/** There is no server, or it is a new one with another token. */
export class Offline extends Error {}

export const isOffline = () => !$('#offline').hidden;

export function address(route, query = {}) {
  const url = new URL(route, root);
  for (const [key, values] of Object.entries(query))
    [values].flat().forEach(value => url.searchParams.append(key, value));
  return url.href;
}

async function request(url, options) {
  const response = await fetch(url, options).catch(error => {
    if (error.name === 'AbortError') throw error;
  });
  const isOurs = response?.ok || response?.headers.get('Content-Type')?.includes('json');
  $('#offline').hidden = Boolean(isOurs);
  if (!isOurs) throw new Offline('The server has stopped.');
  if (!response.ok) throw new Refusal((await response.json()).problems);
  return response;
}

export const get = async (route, query) => (await request(address(route, query))).json();

export const post = async (route, value = {}, signal = undefined) =>
  (await request(address(route), { method: 'POST', body: JSON.stringify(value), signal })).json();

export const upload = async (path, file) =>
  (await request(address('api/upload', { path }), { method: 'POST', body: file })).json();

/** A head, and lists of numbers that came as binary. */
export async function getArrays(route, query) {
  const bytes = await (await request(address(route, query))).arrayBuffer();
  const headLength = new DataView(bytes).getUint32(0, true);
  const { head, lengths } = JSON.parse(new TextDecoder().decode(new Uint8Array(bytes, 8, headLength)));
  let offset = 8 + 8 * Math.ceil(headLength / 8);
  const arrays = lengths.map(length => {
    const array = new Float64Array(bytes, offset, length);
    offset += array.byteLength;
    return array;
  });
  return { head, arrays };
}

/** Gives a signal for each request of one kind, and abandons the request before it. */
export function latestOnly() {
  let controller;
  return () => {
    controller?.abort();
    controller = new AbortController();
    return controller.signal;
  };
}
