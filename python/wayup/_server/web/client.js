// This module talks to the server.

/** @typedef {import("../../report/web/types.js").Result} Result */

/**
 * @typedef {object} Request One command on one file.
 * @property {string} command
 * @property {File} file
 * @property {[string, string][]} options Names and values, as on the command line. A flag has "".
 * @property {File} [library] Of tools.
 */

const TOKEN = new URLSearchParams(location.search).get("token") ?? "";

/** @type {(path: string, init?: RequestInit) => Promise<Response>} */
export async function ask(path, init = {}) {
  const headers = { Authorization: `Bearer ${TOKEN}` };
  const response = await fetch(path, { ...init, headers }).catch((error) => {
    if (error.name === "AbortError") throw error;
    throw new Error("wayup did not answer. Is it still running?");
  });
  if (response.ok) return response;
  const reply = await response.json().catch(() => ({ error: response.statusText }));
  throw new Error(reply.error);
}

/** @type {(route: string, request: Request, signal: AbortSignal, format?: string) => Promise<Response>} */
function post(route, { command, file, options, library }, signal, format) {
  const query = new URLSearchParams([["name", file.name], ...options]);
  if (format) query.set("output", format);
  if (library) query.set("library", `${library.size}:${library.name}`);
  const body = library ? new Blob([library, file]) : file;
  return ask(`${route}/${command}?${query}`, { method: "POST", body, signal });
}

/**
 * Fetches the pictures of each of the file's parts.
 * @type {(request: Request, signal: AbortSignal, onStage: (stage: string) => void) => Promise<Result[]>}
 */
export async function fetchResults(request, signal, onStage) {
  const { body } = await post("/page/show", request, signal);
  const reader = /** @type {ReadableStream} */ (body).pipeThrough(new TextDecoderStream())
    .getReader();
  let line = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const ends = chunk.value.split("\n"), start = ends.pop();
    for (const end of ends) {
      const { stage, results, error } = JSON.parse(line + end);
      if (error) throw new Error(error);
      if (results) return results;
      onStage(stage);
      line = "";
    }
    line += start;
  }
  throw new Error("wayup stopped before it had an answer.");
}

/** @type {(request: Request, format: string, signal: AbortSignal) => Promise<{file: File, notes: string[]}>} */
export async function fetchPosed(request, format, signal) {
  const response = await post("/page/file", request, signal, format);
  const name = response.headers.get("Content-Disposition")?.split("UTF-8''")[1] ?? "";
  const file = new File([await response.blob()], decodeURIComponent(name));
  return { file, notes: JSON.parse(response.headers.get("Wayup-Notes") ?? "[]") };
}

/** @type {(request: Request, format: string, signal: AbortSignal) => Promise<{program: string, notes: string[]}>} */
export async function openInSlicer(request, format, signal) {
  return (await post("/page/open", request, signal, format)).json();
}

/**
 * Returns the command for the same answer. Double quotes work in every common shell.
 * @param {Request} request
 * @param {string[]} outputs The flag that says what to write and its path, if anything is.
 */
export function commandLine({ command, file, options, library }, outputs) {
  /** @type {(word: string) => string} */
  const quoted = (word) => {
    if (/^[\w.,+\/=-]+$/.test(word)) return word;
    return /["$`\\!]/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`;
  };
  /** @type {(name: string) => string} */
  const path = (name) => name.startsWith("-") ? `./${name}` : name;
  const words = options.flatMap(([name, value]) => value ? [`--${name}`, value] : [`--${name}`]);
  if (library) words.push("--tools", path(library.name));
  if (outputs.length) words.push(outputs[0], path(outputs[1]));
  return ["wayup", command, path(file.name), ...words].map(quoted).join(" ");
}
