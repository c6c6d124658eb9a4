// This module reads the tabs and the form beside the picture, as a command and its options.

import { byId } from "../../report/web/dom.js";

/** @typedef {"orient" | "setups" | "width"} Tab */

export class Settings {
  /** @type {Tab} */
  tab = "orient";
  #form = byId("settings", HTMLFormElement);
  #tabs = [...byId("tabs", HTMLElement).querySelectorAll("button")];

  /** @param {() => void} onChange */
  constructor(onChange) {
    const changed = () => {
      this.#showWhatApplies();
      onChange();
    };
    this.#form.onchange = changed;
    this.#form.onsubmit = (event) => event.preventDefault();
    this.#tabs.forEach((tab, number) => {
      tab.onclick = () => {
        this.tab = /** @type {Tab} */ (tab.value);
        changed();
      };
      tab.onkeydown = ({ key }) => {
        const step = Number(key === "ArrowRight") - Number(key === "ArrowLeft");
        const next = step ? this.#tabs.at((number + step) % this.#tabs.length) : null;
        next?.focus();
        next?.click();
      };
    });
    this.#showWhatApplies();
  }

  /**
   * Each field that is shown and filled in is an option. A list's value may name its own option.
   * @returns {[string, string][]}
   */
  get options() {
    /** @type {[string, string][]} */
    const options = [];
    for (const [field, entry] of new FormData(this.#form)) {
      const text = typeof entry === "string" ? entry.trim() : "";
      if (!text || text === "other" || text === "library") continue;
      const [name, value] = field === "machine" ? text.split("=") : [field, text];
      options.push([name, value.replace(/^(\d*),(\d+\D*)$/, "$1.$2")]); // A decimal comma.
    }
    return options;
  }

  get library() {
    const entries = new FormData(this.#form).get("library");
    return entries instanceof File && entries.name ? entries : undefined;
  }

  /** What the user must still fill in, if anything. */
  get missing() {
    return this.#form.querySelector("input:enabled:invalid")?.getAttribute("data-missing");
  }

  /** A disabled field is no part of the form's data. */
  #showWhatApplies() {
    for (const tab of this.#tabs) {
      tab.ariaSelected = String(tab.value === this.tab);
      tab.tabIndex = tab.value === this.tab ? 0 : -1;
    }
    for (const group of this.#form.querySelectorAll("fieldset")) {
      const { tab, list, choice } = group.dataset;
      const applies = tab
        ? tab === this.tab
        : !list || byId(list, HTMLSelectElement).value === choice;
      group.hidden = group.disabled = !applies;
    }
  }
}
