// Calls to the service. Paths are relative, so that the page works under any prefix.

import { askForKey, keyHeaders } from "./key.js";

/** Each fault has a `message`, and a `field` or an `input` where one is to blame. */
export class Refusal extends Error {
  constructor(faults, code = "") {
    super(faults[0].message);
    this.faults = faults;
    this.code = code;
  }
}

const KEY_TROUBLES = {
  missing_key: "This service needs an API key.",
  invalid_key: "The service does not know this key.",
  read_only_key:
    "This key may only read: it opens the map and saved work. Anything else needs another key.",
  analysis_only_key:
    "This key may run analyses, but not store stations, change the map or stop others' jobs. " +
    "That needs a key that may write.",
};

export async function call(path, { method, json, body, signal, headers: given } = {}) {
  const content = json ? JSON.stringify(json) : body;
  const options = { method: method ?? (content ? "POST" : "GET"), body: content, signal };
  for (;;) {
    const headers = {
      ...given,
      ...keyHeaders(),
      ...(json && { "Content-Type": "application/json" }),
    };
    const response = await fetch(path, { ...options, headers }).catch(() => {
      signal?.throwIfAborted();
      const message = "The service does not answer. Check that it is running, and try again.";
      throw new Refusal([{ message }], "unreachable");
    });
    if (response.ok) return response;
    const refusal = await refusalOf(response);
    if (!(refusal.code in KEY_TROUBLES)) throw refusal;
    const message = KEY_TROUBLES[refusal.code];
    if (!(await askForKey(message))) throw new Refusal([{ message }], refusal.code);
  }
}

export const ask = async (path, options) => (await call(path, options)).json();
export const fetchBlob = async (path, options) => (await call(path, options)).blob();

/** For what may not exist. */
export const orNull = (asking) =>
  asking.catch((error) => (error.status === 404 ? null : Promise.reject(error)));

export async function listAll(path) {
  const items = [];
  for (;;) {
    const page = await ask(`${path}?limit=1000&offset=${items.length}`);
    items.push(...page.items);
    if (!page.next) return items;
  }
}

async function refusalOf(response) {
  // A proxy answers with its own page.
  const problem = await response.json().catch(() => ({}));
  const message = problem.detail ?? `The service answered with status ${response.status}.`;
  const refusal = new Refusal(
    problem.errors?.length ? problem.errors : [{ message }],
    problem.code,
  );
  return Object.assign(refusal, { status: response.status });
}
