// The stage is the large picture, which can be rotated and clicked.

import { Camera } from "./camera.js";
import { control } from "./controls.js";
import { faceAt, firstHit } from "./faces.js";
import { inflate } from "./mesh.js";
import { layersOf, Renderer } from "./renderer.js";

/** @typedef {import("./mesh.js").Mesh} Mesh */
/** @typedef {import("./renderer.js").Layer} Layer */
/** @typedef {import("./types.js").Card} Card */
/** @typedef {import("./types.js").Shade} Shade */

/** A large mesh is drawn roughly while it moves, and in full after this many ms of rest. */
const REST = 200;
/** With fewer facets than this, the first picture of a card is not drawn roughly first. */
const AT_ONCE = 500_000;

export class Stage {
  camera = new Camera(0);
  /** @type {(face: import("./faces.js").Face | null, byKey: boolean) => void} */
  onFace = () => {};

  #canvas;
  #renderer = new Renderer(true);
  /** @type {{mesh: Mesh, card: Card, full: Layer[], rough: Layer[] | null} | null} */
  #shown = null;
  /** @type {Layer[]} */
  #highlights = [];
  #frame = 0;
  /** Whether the next frame is a first picture that is drawn in full at once. */
  #isNew = false;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.#canvas = canvas;
    control(canvas, this);
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  /**
   * Returns the shades that the picture has.
   * @type {(mesh: Mesh, card: Card, codes: Uint8Array) => Shade[]}
   */
  show(mesh, card, codes) {
    const full = layersOf(mesh, card, codes, false);
    this.#shown = { mesh, card, full, rough: mesh.standIns && layersOf(mesh, card, codes, true) };
    this.#highlights = [];
    this.#isNew = mesh.count < AT_ONCE;
    this.lookFrom(card.elevation);
    return full.map(({ shade }) => shade);
  }

  /** Whether it is on the screen, and has yet to be drawn in full. */
  get isBusy() {
    return this.#canvas.dataset.drawn !== "full" && this.#canvas.clientWidth > 0 &&
      !document.hidden;
  }

  /** @param {number} elevation */
  lookFrom(elevation) {
    this.camera = new Camera(elevation);
    this.redraw();
  }

  /** @param {{shade: Shade, numbers: number[]}[]} faces */
  highlight(faces) {
    if (!this.#shown) return;
    const { mesh } = this.#shown;
    this.#highlights = faces.map(({ shade, numbers }) => {
      const wanted = new Set(numbers);
      const facets = mesh.numbers.length
        ? [...mesh.numbers.keys()].filter((facet) => wanted.has(mesh.numbers[facet]))
        : numbers;
      const corners = new Uint32Array(3 * facets.length);
      facets.forEach((f, i) => corners.set(mesh.faces.subarray(3 * f, 3 * f + 3), 3 * i));
      return {
        shade,
        kind: "solid",
        points: mesh.vertices,
        corners,
        isOfPart: true,
        isOnTop: true,
      };
    });
    this.redraw();
  }

  redraw() {
    this.#canvas.dataset.drawn = "";
    cancelAnimationFrame(this.#frame);
    clearTimeout(this.#timer);
    this.#frame = requestAnimationFrame(() => {
      const isRough = Boolean(this.#shown?.rough) && !this.#isNew;
      this.#isNew = false;
      this.#draw(isRough);
      if (isRough) this.#timer = setTimeout(() => this.#draw(false), REST);
    });
  }

  /** @type {(x: number, y: number, byKey: boolean) => void} */
  click(x, y, byKey) {
    if (!this.#shown) return;
    const { mesh, card } = this.#shown;
    const { start, way } = this.camera.ray(
      card.matrix,
      this.#canvas.width / this.#canvas.height,
      x,
      y,
    );
    const hit = firstHit(mesh, start, way);
    this.onFace(hit && faceAt(mesh, hit.facet, hit.point), byKey);
  }

  /**
   * Draws a card on another canvas.
   * @type {(target: HTMLCanvasElement, mesh: Mesh, card: Card) => Promise<void>}
   */
  async snapshot(target, mesh, card) {
    const layers = layersOf(mesh, card, await inflate(card.codes), true);
    this.#renderer.draw(target, layers, card.matrix, new Camera(card.elevation));
  }

  /** @param {boolean} isRough */
  #draw(isRough) {
    const canvas = this.#canvas;
    if (!this.#shown || !canvas.clientWidth) return;
    const { card, full, rough } = this.#shown;
    if (this.#renderer.isLost || (rough && this.#renderer.smoothsSlowly)) {
      this.#renderer.keepOnly([]);
      this.#renderer = new Renderer(!rough);
    }
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    const layers = [...(isRough && rough ? rough : full), ...this.#highlights];
    this.#renderer.keepOnly([...full, ...rough ?? [], ...this.#highlights]);
    this.#renderer.draw(canvas, layers, card.matrix, this.camera);
    canvas.dataset.drawn = isRough ? "rough" : "full";
  }
}
