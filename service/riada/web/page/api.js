// Calls to the service. Paths are relative, so that the page works under any prefix.

import { messageOf } from "./faults.js";
import { askForKey, keyHeaders, renewed, settled, troubleOf } from "./key.js";

/** Each fault has a `message`, and a `field` or an `input` where one is to blame. */
export class Refusal extends Error {
  constructor(faults, code = "") {
    super(messageOf(faults[0]));
    this.faults = faults;
    this.code = code;
  }
}

export async function call(path, { method, json, body, signal, headers: given } = {}) {
  const content = json ? JSON.stringify(json) : body;
  const options = { method: method ?? (content ? "POST" : "GET"), body: content, signal };
  await settled;
  for (let mayRenew = true; ; ) {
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
    if (refusal.code === "token_expired" && mayRenew) {
      mayRenew = false;
      if (await renewed(headers)) continue;
    }
    const message = troubleOf(refusal);
    if (!message) throw refusal;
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
    problem.errors?.length ? problem.errors : [{ message, wordings: problem.wordings }],
    problem.code,
  );
  return Object.assign(refusal, { status: response.status });
}
