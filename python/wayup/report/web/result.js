// This shows a result, on the page or in a report: its verdict, picture, cards and sheet.

import { button, byId, make, pause } from "./dom.js";
import { wishesFor } from "./faces.js";
import { inflate, Mesh } from "./mesh.js";
import { Stage } from "./stage.js";

/** @typedef {import("./faces.js").Wish} Wish */
/** @typedef {import("./types.js").Card} Card */
/** @typedef {import("./types.js").Result} Result */
/** @typedef {import("./types.js").Shade} Shade */

const CLICKED = { name: "", colour: "#ffd21f", opacity: 0.92 };
const MARKED = { name: "marked by you", colour: "#00c2d1", opacity: 0.6 };
/** The ms that the browser gets to show one picture before the next is drawn. */
const BETWEEN_PICTURES = 40;
const [HIGH, LOW] = [30, -30];
/** These are the sizes in pixels of a card's picture and of one on the sheet. */
const CARD_SIZE = { width: 300, height: 200 };
const SHEET_SIZE = { width: 640, height: 480 };

export class ResultView {
  /** @type {(card: Card) => void} */
  onCard = () => {};
  /**
   * This gives what the menu of a clicked face holds.
   * @type {(wishes: Wish[]) => Node[]}
   */
  faceMenu = () => [];

  /** @type {Stage | null} */
  #stage = null;
  /** @type {{result: Result, mesh: Mesh, marked: number[][]} | null} */
  #shown = null;
  /** @type {Card | null} */
  #card = null;
  #canvas = byId("picture", HTMLCanvasElement);
  #menu = byId("face-menu", HTMLElement);

  constructor() {
    try {
      this.#stage = new Stage(this.#canvas);
      this.#stage.onFace = (face, byKey) => this.#offer(face, byKey);
    } catch (error) {
      this.#canvas.replaceWith(
        make("p", { className: "no-webgl" }, /** @type {Error} */ (error).message),
      );
    }
    byId("from-above", HTMLElement).onclick = () => this.#stage?.lookFrom(HIGH);
    byId("from-below", HTMLElement).onclick = () => this.#stage?.lookFrom(LOW);
    byId("result", HTMLElement).onkeydown = ({ key }) => {
      if (key === "Escape") this.closeMenu();
    };
  }

  /**
   * @param {Result} result
   * @param {number} first The card to start with.
   * @param {number[][]} marked The faces that the user has asked something of.
   */
  async show(result, first = result.first, marked = []) {
    const shown = this.#shown = { result, mesh: new Mesh(result.mesh), marked };
    const sheet = byId("sheet", HTMLElement);
    sheet.innerHTML = result.sheet;
    byId("details", HTMLElement).hidden = !result.sheet;
    byId("remarks", HTMLElement).replaceChildren(...result.remarks.map((x) => make("li", {}, x)));
    byId("click-hint", HTMLElement).hidden = !result.takesClicks;

    /** @type {[HTMLCanvasElement, Card][]} */
    const pictures = [];
    const cards = byId("cards", HTMLElement);
    cards.replaceChildren(...result.cards.map((card, number) => {
      pictures.push([make("canvas", CARD_SIZE), card]);
      return this.#cardButton(card, number, pictures[number][0]);
    }));
    cards.hidden = result.cards.length === 1;
    for (const card of result.cards) {
      if (card.section === null) continue;
      const picture = make("canvas", { ...SHEET_SIZE, role: "img", ariaLabel: card.title });
      sheet.querySelectorAll("section")[card.section]?.append(picture);
      pictures.push([picture, card]);
    }
    await this.#choose(first);

    // The small pictures come one by one, after the large one.
    for (const [canvas, card] of pictures) {
      do await pause(BETWEEN_PICTURES); while (this.#stage?.isBusy && this.#shown === shown);
      if (this.#shown !== shown) return;
      await this.#stage?.snapshot(canvas, shown.mesh, card);
      canvas.dataset.drawn = "rough";
    }
  }

  closeMenu() {
    if (this.#menu.contains(document.activeElement)) this.#canvas.focus();
    this.#offer(null, false);
  }

  /** @type {(card: Card, number: number, picture: HTMLCanvasElement) => HTMLElement} */
  #cardButton(card, number, picture) {
    const element = button("", () => this.#choose(number), `card ${card.tone}`);
    const values = card.values.map(([label, value]) =>
      make("span", { className: "figure" }, make("span", {}, label), " ", make("b", {}, value))
    );
    element.append(picture, make("strong", {}, card.title), ...values);
    return element;
  }

  /** @param {number} number */
  async #choose(number) {
    if (!this.#shown) return;
    const { result, mesh, marked } = this.#shown, card = this.#card = result.cards[number];
    [...byId("cards", HTMLElement).children].forEach((element, i) => {
      element.ariaPressed = String(i === number);
    });
    byId("verdict", HTMLElement).className = card.tone;
    byId("headline", HTMLElement).textContent = card.headline;
    byId("advice", HTMLElement).replaceChildren(...card.lines.map((x) => make("p", {}, x)));
    this.#canvas.dataset.drawn = "";
    this.onCard(card);

    const codes = await inflate(card.codes);
    if (this.#card !== card) return;
    this.#showLegend([...this.#stage?.show(mesh, card, codes) ?? [], ...marked.map(() => MARKED)]);
    this.closeMenu();
  }

  /** @param {Shade[]} shades */
  #showLegend(shades) {
    const colours = new Map(shades.map(({ name, colour }) => [name, colour]));
    for (const name of ["", "part", "clean"]) colours.delete(name);
    const entries = [...colours].map(([name, colour]) => {
      const swatch = make("i");
      swatch.style.background = colour;
      return make("li", {}, swatch, name);
    });
    byId("legend", HTMLElement).replaceChildren(...entries);
  }

  /** @type {(face: import("./faces.js").Face | null, byKey: boolean) => void} */
  #offer(clicked, byKey) {
    const command = this.#shown?.result.takesClicks ?? null, face = command ? clicked : null;
    const faces = (this.#shown?.marked ?? []).map((numbers) => ({ shade: MARKED, numbers }));
    this.#stage?.highlight(face ? [...faces, { shade: CLICKED, numbers: face.numbers }] : faces);
    this.#menu.hidden = !face;
    if (!face) return;
    const close = button("Close", () => this.closeMenu(), "quiet");
    this.#menu.replaceChildren(...this.faceMenu(wishesFor(face, command)), close);
    if (byKey) this.#menu.querySelector("button")?.focus();
  }
}
