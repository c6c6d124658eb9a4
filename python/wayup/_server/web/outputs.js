// This module delivers the answer: as a download, in the slicer, on paper or as a command line.

import { byId, make } from "../../report/web/dom.js";
import { commandLine, fetchPosed, openInSlicer } from "./client.js";
import { save, zipped } from "./saving.js";
import { Task } from "./task.js";

/** @typedef {import("./model.js").Model} Model */

export class Outputs {
  #page;
  #format = byId("format", HTMLSelectElement);
  #task = new Task("saving", () => this.#tell("Cancelled."));

  /** @param {import("./list.js").Listed} page */
  constructor(page) {
    this.#page = page;
    this.#format.onchange = () => this.update();
    byId("download", HTMLElement).onclick = () =>
      this.#download(page.current ? [page.current] : []);
    byId("download-all", HTMLElement).onclick = () => this.#download(page.models);
    byId("open", HTMLElement).onclick = () => this.#open();
    byId("cam", HTMLElement).onclick = () => this.#download(page.current ? [page.current] : []);
    byId("print", HTMLElement).onclick = () => print();
    byId("copy", HTMLElement).onclick = async () => {
      const command = byId("command", HTMLElement);
      getSelection()?.selectAllChildren(command);
      // A page that is served to another computer may not use the clipboard.
      await navigator.clipboard?.writeText(command.textContent ?? "").catch(() => {});
    };
  }

  update() {
    const { current, models, settings } = this.#page;
    byId("outputs", HTMLElement).hidden = !current;
    if (!current) return;
    const isMilling = settings.tab === "setups";
    // A click that ends the typing in a field comes before the new answer, and must still count.
    const isAnswered = current.isAnswered(settings);
    const isStuck = Boolean(settings.missing || (isAnswered && current.error));
    for (const id of ["download", "open", "cam"]) byId(id, HTMLButtonElement).disabled = isStuck;
    byId("print", HTMLButtonElement).disabled = isStuck || !isAnswered;
    byId("for-printers", HTMLElement).hidden = isMilling;
    byId("print", HTMLElement).hidden = !isMilling;
    const hasStock = isMilling && settings.options.some(([name]) => name === "stock");
    byId("cam", HTMLElement).hidden = !hasStock;
    byId("download-all", HTMLElement).hidden = models.length < 2;
    this.#format.hidden = isProject(current);
    byId("download", HTMLElement).textContent = isProject(current)
      ? "Download the project"
      : "Download";

    const stem = current.file.name.replace(/\.\w+$/, "");
    const forCam = hasStock ? ["--cam", `${stem}-cam`] : [];
    const output = isMilling ? forCam : ["-o", `${stem}-posed.${this.#formatOf(current)}`];
    const words = commandLine(current.chosen(settings), output).split(/( )/);
    const unbroken = words.map((word) => word.startsWith("--") ? make("span", {}, word) : word);
    byId("command", HTMLElement).replaceChildren(...unbroken);
  }

  clearMessage() {
    this.#tell("");
  }

  /** @param {Model} model */
  #formatOf(model) {
    if (this.#page.settings.tab === "setups") return "cam";
    return isProject(model) ? "3mf" : this.#format.value;
  }

  /** @param {Model[]} models */
  #download(models) {
    const { settings } = this.#page;
    const jobs = models.map((model) => ({
      request: model.chosen(settings),
      format: this.#formatOf(model),
    }));
    return this.#run(async (signal, onStage) => {
      const files = [], messages = [];
      for (const [number, model] of models.entries()) {
        const { name } = model.file, label = models.length > 1 ? `${name}: ` : "";
        onStage(`Writing ${name}`);
        try {
          // Only an answer tells whether a file is a plate.
          if (!model.isAnswered(settings)) {
            await model.answer(settings, signal, () => {});
            jobs[number].request = model.chosen(settings);
          }
          const { file, notes } = await fetchPosed(
            jobs[number].request,
            jobs[number].format,
            signal,
          );
          const ending = jobs[number].format === "cam" ? "-cam" : "-posed";
          files.push(new File([file], file.name.replace(/(?=\.\w+$)/, ending)));
          messages.push(...notes.map((note) => label + note));
        } catch (error) {
          if (signal.aborted || models.length === 1) throw error;
          messages.push(`Left out ${/** @type {Error} */ (error).message}`);
        }
      }
      if (files.length) save(models.length > 1 ? await zipped(files, "posed.zip") : files[0]);
      return [`Saved ${files.length === 1 ? files[0].name : `${files.length} files`}`, ...messages];
    });
  }

  #open() {
    const { current, settings } = this.#page;
    return current && this.#run(async (signal, onStage) => {
      onStage("Starting the slicer");
      const request = current.chosen(settings);
      const { program, notes } = await openInSlicer(request, this.#formatOf(current), signal);
      return [`Started ${program}`, ...notes];
    });
  }

  /** @param {(signal: AbortSignal, onStage: (stage: string) => void) => Promise<string[]>} work */
  async #run(work) {
    this.clearMessage();
    await this.#task
      .run(async (signal, onStage) => this.#tell((await work(signal, onStage)).join("\n")))
      .catch((error) => this.#tell(error.message, true));
  }

  /** @param {string} message */
  #tell(message, isError = false) {
    const element = byId("saved", HTMLElement);
    element.textContent = message;
    element.className = isError ? "bad" : "plain";
  }
}

/** @param {Model} model */
function isProject(model) {
  return model.file.name.toLowerCase().endsWith(".3mf");
}
