// This module runs one piece of long work at a time, with its progress and its Cancel button.

import { byId } from "../../report/web/dom.js";

export class Task {
  /** @type {AbortController | null} */
  #running = null;
  #box;
  #label;

  /**
   * @param {string} id Of the element that shows it.
   * @param {() => void} onCancel
   */
  constructor(id, onCancel) {
    this.#box = byId(id, HTMLElement);
    this.#label = byId(`${id}-stage`, HTMLElement);
    byId(`${id}-cancel`, HTMLElement).onclick = () => {
      this.stop();
      onCancel();
    };
  }

  /**
   * Stops what is running. Only errors of work that was not itself stopped are thrown.
   * @param {(signal: AbortSignal, onStage: (stage: string) => void) => Promise<void>} work
   */
  async run(work) {
    this.stop();
    const running = this.#running = new AbortController();
    try {
      await work(running.signal, (stage) => {
        if (running.signal.aborted) return;
        this.#box.hidden = false;
        this.#label.textContent = stage;
      });
    } catch (error) {
      if (!running.signal.aborted) throw error;
    } finally {
      if (this.#running === running) this.stop();
    }
  }

  stop() {
    this.#running?.abort();
    this.#running = null;
    this.#box.hidden = true;
  }
}
