// This module rotates, moves and clicks a picture, by mouse, touch or keyboard.

/**
 * @typedef {object} Controlled
 * @property {import("./camera.js").Camera} camera
 * @property {() => void} redraw
 * @property {(x: number, y: number, byKey: boolean) => void} click Both run from -1 to 1.
 */

const DEGREES_A_PIXEL = 0.45;
/** A press that moves fewer pixels than this is a click. */
const STILL = 4;
const ZOOM_A_PIXEL = 0.0015;
/** This is what one press of a key does. */
const [KEY_DEGREES, KEY_SHIFT, KEY_ZOOM] = [15, 0.1, 1.25];
/** @type {Record<string, [number, number] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
/** @type {Record<string, number | undefined>} */
const ZOOM_KEYS = { "+": KEY_ZOOM, "=": KEY_ZOOM, "-": 1 / KEY_ZOOM };

/** @type {(canvas: HTMLCanvasElement, picture: Controlled) => void} */
export function control(canvas, picture) {
  /** @type {Map<number, PointerEvent>} */
  const pressed = new Map();
  let travel = 0;

  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    travel = pressed.size ? Infinity : 0;
    pressed.set(event.pointerId, event);
  };
  canvas.onpointermove = (event) => {
    const last = pressed.get(event.pointerId);
    if (!last) return;
    pressed.set(event.pointerId, event);
    const right = event.clientX - last.clientX, down = event.clientY - last.clientY;
    if ((travel += Math.hypot(right, down)) < STILL) return;

    const other = [...pressed.values()].find(({ pointerId }) => pointerId !== event.pointerId);
    if (other) picture.camera.magnify(apart(event, other) / apart(last, other));
    if (other || event.shiftKey || event.buttons > 1) {
      const half = Math.min(canvas.clientWidth, canvas.clientHeight) / 2 * pressed.size;
      picture.camera.pan(right / half, down / half);
    } else {
      picture.camera.turn(right * DEGREES_A_PIXEL, down * DEGREES_A_PIXEL);
    }
    picture.redraw();
  };
  canvas.onpointerup = (event) => {
    if (!pressed.delete(event.pointerId) || travel >= STILL || event.button) return;
    const x = 2 * event.offsetX / canvas.clientWidth - 1;
    picture.click(x, 1 - 2 * event.offsetY / canvas.clientHeight, false);
  };
  canvas.onpointercancel = (event) => pressed.delete(event.pointerId);
  canvas.oncontextmenu = (event) => event.preventDefault();
  canvas.onwheel = (event) => {
    event.preventDefault();
    picture.camera.magnify(Math.exp(-event.deltaY * ZOOM_A_PIXEL));
    picture.redraw();
  };
  canvas.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Enter" || event.key === " ") {
      event.preventDefault();
      return picture.click(0, 0, true);
    }
    const arrow = ARROWS[event.key], zoom = ZOOM_KEYS[event.key];
    if (zoom) picture.camera.magnify(zoom);
    else if (!arrow) return;
    else if (event.shiftKey) picture.camera.pan(arrow[0] * KEY_SHIFT, arrow[1] * KEY_SHIFT);
    else picture.camera.turn(arrow[0] * KEY_DEGREES, arrow[1] * KEY_DEGREES);
    event.preventDefault();
    picture.redraw();
  };
}

/** @type {(a: PointerEvent, b: PointerEvent) => number} */
function apart(a, b) {
  return Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) || 1;
}
