// This is the page. Files come in, each gets its answer, and the chosen one is shown.

import { button, byId, make } from "../../report/web/dom.js";
import { ResultView } from "../../report/web/result.js";
import { ask } from "./client.js";
import { showList } from "./list.js";
import { Model } from "./model.js";
import { Outputs } from "./outputs.js";
import { Settings } from "./settings.js";
import { Task } from "./task.js";

class Page {
  /** @type {Model[]} */
  models = [];
  /** @type {Model | undefined} */
  current;
  settings = new Settings(() => this.refresh());
  mostBytes = Infinity;

  #view = new ResultView();
  #outputs = new Outputs(this);
  #work = new Task("progress", () => this.#showProblem("Cancelled.", true));
  /** @type {{model: Model, tab: string, result: object} | null} */
  #shown = null;
  /** This says whether the picture had the keyboard when it was dimmed. */
  #hadFocus = false;

  constructor() {
    this.#view.onCard = (card) => {
      const model = this.current, cards = model?.results[model.part]?.cards ?? [];
      if (model && cards.includes(card)) model.card = cards.indexOf(card);
      this.#showControls();
    };
    this.#view.faceMenu = (wishes) =>
      wishes.map((wish) =>
        button(wish.label, () => {
          this.#view.closeMenu();
          this.current?.add(wish);
          this.refresh();
        })
      );
    byId("retry", HTMLElement).onclick = () => {
      this.current?.forgetAnswer();
      this.refresh();
    };
  }

  /** @param {File[]} files */
  add(files) {
    if (!files.length) return;
    const added = files.map((file) => new Model(file));
    this.models.push(...added);
    this.select(added[0], 0);
  }

  /** @type {(model: Model, part: number) => void} */
  select(model, part) {
    if (part !== model.part) model.choosePart(part);
    this.current = model;
    this.refresh();
  }

  /** @param {Model} model */
  remove(model) {
    this.models = this.models.filter((other) => other !== model);
    if (this.current === model) this.current = this.models[0];
    this.refresh();
  }

  /** Answers the chosen file and shows it. Then, for printing, it goes on to the others. */
  refresh() {
    const { current, settings } = this;
    this.#outputs.clearMessage();
    this.#showProblem(current ? settings.missing ?? "" : "", false);
    this.#showAnswer();
    if (!current || settings.missing) return this.#work.stop();
    this.#work.run(async (signal, onStage) => {
      for (const model of new Set([current, ...settings.tab === "orient" ? this.models : []])) {
        if (model.isAnswered(settings)) continue;
        const { name, size } = model.file;
        if (size > this.mostBytes) {
          const limit = `${name} is over the page's limit of ${this.mostBytes / 1e6} MB.`;
          if (model === current) this.#showProblem(`${limit} The command line has none.`, false);
          continue;
        }
        onStage(`${name}: Sending it`);
        await model.answer(settings, signal, (stage) => onStage(`${name}: ${stage}`));
        model === current ? this.#showAnswer() : showList(this);
      }
    });
  }

  #showAnswer() {
    const { current, settings: { tab } } = this;
    const isAnswered = current?.isAnswered(this.settings) && !this.settings.missing;
    const result = isAnswered ? current?.results[current.part] : undefined;
    if (current?.error && isAnswered) this.#showProblem(current.error, true);
    byId("welcome", HTMLElement).hidden = Boolean(current);

    // The last picture of this file stays, dimmed, until there is a new one.
    const isOfThis = this.#shown?.model === current && this.#shown?.tab === tab;
    this.#hadFocus ||= document.activeElement?.id === "picture";
    Object.assign(byId("answer", HTMLElement), { hidden: !(result || isOfThis), inert: !result });
    if (current && result && result !== this.#shown?.result) {
      this.#shown = { model: current, tab, result };
      byId("sheet-title", HTMLElement).textContent = result.title;
      const marked = current.wishesUnder(this.settings).map(({ numbers }) => numbers);
      this.#view.show(result, current.card, marked);
      if (this.#hadFocus && document.activeElement === document.body) {
        byId("picture", HTMLElement).focus({ preventScroll: true });
      }
      this.#hadFocus = false;
    }
    this.#showControls();
  }

  #showControls() {
    const { current } = this, wishes = current?.wishesUnder(this.settings) ?? [];
    byId("wishes", HTMLElement).replaceChildren(...wishes.map((wish) => {
      const undo = button("×", () => {
        if (current) current.wishes = current.wishes.filter((other) => other !== wish);
        this.refresh();
      }, "quiet");
      undo.ariaLabel = `Undo: ${wish.done}`;
      return make("li", {}, wish.done, undo);
    }));
    showList(this);
    this.#outputs.update();
  }

  /** @type {(message: string, mayRetry: boolean) => void} */
  #showProblem(message, mayRetry) {
    byId("problem", HTMLElement).hidden = !message;
    byId("problem-text", HTMLElement).textContent = message;
    byId("retry", HTMLElement).hidden = !mayRetry;
  }

  /** @param {() => Promise<void>} work */
  async attempt(work) {
    await work().catch((error) => this.#showProblem(error.message, false));
  }
}

/** @type {(path: string, name: string) => Promise<File>} */
async function fetchFile(path, name) {
  return new File([await (await ask(path)).blob()], name);
}

/** @param {Page} page */
function takeFiles(page) {
  const chooser = byId("chooser", HTMLInputElement);
  chooser.onchange = () => {
    page.add([...chooser.files ?? []]);
    chooser.value = "";
  };
  for (const id of ["choose", "add"]) byId(id, HTMLElement).onclick = () => chooser.click();
  byId("example", HTMLElement).onclick = () =>
    page.attempt(async () => page.add([await fetchFile("/page/example", "clamp.stl")]));

  document.ondragover = (event) => {
    event.preventDefault();
    document.body.classList.add("dropping");
  };
  document.ondragleave = () => document.body.classList.remove("dropping");
  document.ondrop = (event) => {
    event.preventDefault();
    document.body.classList.remove("dropping");
    page.add([...event.dataTransfer?.files ?? []]);
  };
}

const page = new Page();
takeFiles(page);
page.attempt(async () => {
  /** @type {{files: string[], models: string[], libraries: string[], mostBytes: number, opensSlicer: boolean}} */
  const start = await (await ask("/page/start")).json();
  page.mostBytes = start.mostBytes;
  byId("chooser", HTMLInputElement).accept = start.models.join(",");
  byId("library", HTMLInputElement).accept = start.libraries.join(",");
  byId("open", HTMLElement).hidden = !start.opensSlicer;
  page.add(await Promise.all(start.files.map((name, n) => fetchFile(`/page/files/${n}`, name))));
});
