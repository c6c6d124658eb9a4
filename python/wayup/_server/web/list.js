// This module shows the list of files, and of a project's objects.

import { button, byId, make } from "../../report/web/dom.js";

/** @typedef {import("./model.js").Model} Model */

/**
 * @typedef {object} Listed
 * @property {Model[]} models
 * @property {Model | undefined} current
 * @property {import("./settings.js").Settings} settings
 * @property {(model: Model, part: number) => void} select
 * @property {(model: Model) => void} remove
 */

/**
 * The list scrolls only when another file is chosen.
 * @type {Model | undefined}
 */
let lastChosen;

/** @param {Listed} page */
export function showList(page) {
  const list = byId("files", HTMLElement);
  const focused = [...list.querySelectorAll("button")].findIndex((x) =>
    x === document.activeElement
  );
  list.replaceChildren(...page.models.map((model) => {
    const results = model.isAnswered(page.settings) ? model.results : [];
    const remove = button("×", () => page.remove(model), "quiet");
    remove.ariaLabel = `Remove ${model.file.name}`;
    const entry = make("li", {}, entryFor(page, model, null), remove);
    const parts = results.map((_, part) => make("li", {}, entryFor(page, model, part)));
    if (parts.length > 1) entry.append(make("ul", {}, ...parts));
    return entry;
  }));
  list.querySelectorAll("button")[focused]?.focus({ preventScroll: true });
  const chosen = list.querySelector("[aria-current=true]");
  if (page.current !== lastChosen && chosen instanceof HTMLElement) {
    list.scrollTop = chosen.offsetTop - list.clientHeight / 2;
  }
  lastChosen = page.current;
}

/**
 * It is for a whole file, or else for one of its objects.
 * @type {(page: Listed, model: Model, part: number | null) => HTMLElement}
 */
function entryFor(page, model, part) {
  const isAnswered = model.isAnswered(page.settings), count = model.results.length;
  const result = model.results[part ?? 0], isParent = isAnswered && part === null && count > 1;
  let [tone, status] = ["plain", "Not worked out yet"];
  if (isAnswered && model.error) [tone, status] = ["bad", "No answer"];
  else if (isParent) status = `${count} objects`;
  else if (isAnswered) {
    const card = result.cards[count > 1 ? result.first : model.card];
    [tone, status] = [card.tone, card.headline.split(/[:;,] |\.( |$)/)[0]];
  }
  const entry = button("", () => page.select(model, part ?? 0), `entry ${tone}`);
  const name = part === null ? model.file.name : `Object ${part + 1}`;
  entry.append(make("strong", {}, name), make("span", {}, status));
  entry.ariaCurrent = String(
    model === page.current && !isParent && (part ?? model.part) === model.part,
  );
  return entry;
}
