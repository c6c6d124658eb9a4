// One file on the page: what has been asked of it, and its last answer.

import { fetchResults } from "./client.js";

/** @typedef {import("../../report/web/faces.js").Wish} Wish */
/** @typedef {import("../../report/web/types.js").Result} Result */
/** @typedef {import("./client.js").Request} Request */
/** @typedef {import("./settings.js").Settings} Settings */

/** A part has one top, one front and one side to hold first, but many faces to protect. */
const SINGLE = ["upright", "front", "hold"];

export class Model {
  /** @type {Wish[]} */
  wishes = [];
  /** There is one for each object. It is empty until there is an answer, and after an error.
   * @type {Result[]} */
  results = [];
  error = "";
  /** The object and the card that are chosen. */
  part = 0;
  card = 0;
  /** Whether it is a plate, whose objects are turned one by one. */
  #isPlate = false;
  /** The request that the answer is for. */
  #answered = "";
  #isCopied = false;

  /** @param {File} file */
  constructor(file) {
    this.file = file;
  }

  /** @param {Wish} wish */
  add(wish) {
    const [name, value] = wish.option;
    const isKept = (/** @type {Wish} */ { option }) =>
      option[0] !== name || (option[1] !== value && !SINGLE.includes(name));
    this.wishes = [...this.wishes.filter(isKept), wish];
  }

  /**
   * Returns the wishes that apply on the chosen tab. A side to hold needs stock.
   * @param {Settings} settings
   */
  wishesUnder({ tab, options }) {
    const applies = tab !== "setups" || options.some(([name]) => name === "stock");
    return this.wishes.filter(({ command }) => applies && command === tab);
  }

  /**
   * @param {Settings} settings
   * @returns {Request}
   */
  request(settings) {
    const { tab, options, library } = settings;
    options.push(...this.wishesUnder(settings).map(({ option }) => option));
    if (this.#isPlate) options.push([tab === "orient" ? "each" : "split", ""]);
    return { command: tab, file: this.file, options, library };
  }

  /**
   * Returns the request that writes the chosen pose.
   * @param {Settings} settings
   * @returns {Request}
   */
  chosen(settings) {
    const request = this.request(settings),
      card = this.isAnswered(settings) && this.results[0]?.cards[this.card];
    if (settings.tab !== "orient" || this.#isPlate || !card || card.pick === 0) return request;
    if (card.pick) return { ...request, options: [...request.options, ["pick", `${card.pick}`]] };
    const options = request.options.filter(([name]) => ["process", "unit", "scale"].includes(name));
    return { ...request, command: "check", options };
  }

  /** @param {Settings} settings */
  isAnswered(settings) {
    return this.#answered === keyOf(this.request(settings));
  }

  /**
   * An error is an answer too, but being cancelled is not.
   * @type {(settings: Settings, signal: AbortSignal, onStage: (stage: string) => void) => Promise<void>}
   */
  async answer(settings, signal, onStage) {
    const request = this.request(settings);
    try {
      const file = await this.#copy();
      const results = await fetchResults({ ...request, file }, signal, onStage);
      if (results[0].isPlate && !this.#isPlate) {
        [this.#isPlate, this.wishes] = [true, []];
        return await this.answer(settings, signal, onStage);
      }
      signal.throwIfAborted();
      [this.results, this.error] = [results, ""];
      this.choosePart(Math.min(this.part, results.length - 1));
    } catch (error) {
      signal.throwIfAborted();
      [this.results, this.error] = [[], /** @type {Error} */ (error).message];
    }
    this.#answered = keyOf(request);
  }

  /** A browser refuses to read a file again once it has changed on the disk, so we keep our own. */
  async #copy() {
    if (!this.#isCopied) {
      const content = await this.file.arrayBuffer().catch(() => {
        throw new Error(`${this.file.name}: it cannot be read. If it is a folder, drop its files.`);
      });
      [this.file, this.#isCopied] = [new File([content], this.file.name), true];
    }
    return this.file;
  }

  forgetAnswer() {
    this.#answered = "";
  }

  /** @param {number} part */
  choosePart(part) {
    [this.part, this.card] = [part, this.results[part]?.first ?? 0];
  }
}

/** @param {Request} request */
function keyOf({ command, options, library }) {
  return JSON.stringify([command, options, library?.name, library?.lastModified]);
}
