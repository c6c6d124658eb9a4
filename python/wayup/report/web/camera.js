// Where a picture is seen from. All that it shows is in the unit ball, with z up.

import { minus, moved, unit } from "./vectors.js";

/** The eye is this far from the middle, and sees from this near to this far. */
const [DISTANCE, NEAR, FAR] = [6, 0.5, 400];
const FIRST_AZIMUTH = 32;
/** At first, the unit ball is this fraction of the picture's shorter side. */
const FIRST_ZOOM = 0.98;
const [LEAST_ZOOM, MOST_ZOOM] = [0.1, 60];

export class Camera {
  /** @param {number} elevation In degrees, like the azimuth. */
  constructor(elevation) {
    this.elevation = elevation;
    this.azimuth = FIRST_AZIMUTH;
    this.zoom = FIRST_ZOOM;
    this.shift = { right: 0, up: 0 };
  }

  /** @type {(right: number, down: number) => void} */
  turn(right, down) {
    this.azimuth -= right;
    this.elevation = Math.min(90, Math.max(-90, this.elevation + down));
  }

  /**
   * The distances are fractions of half the picture's shorter side.
   * @type {(right: number, down: number) => void}
   */
  pan(right, down) {
    this.shift.right += right / this.zoom;
    this.shift.up -= down / this.zoom;
  }

  /** @param {number} factor */
  magnify(factor) {
    this.zoom = Math.min(MOST_ZOOM, Math.max(LEAST_ZOOM, this.zoom * factor));
  }

  /** This maps the picture's frame to the eye's. */
  get view() {
    return new DOMMatrix()
      .translate(this.shift.right, this.shift.up, -DISTANCE)
      .rotateAxisAngle(1, 0, 0, this.elevation - 90)
      .rotateAxisAngle(0, 0, 1, -this.azimuth);
  }

  /** @param {number} aspect The picture's width over its height. */
  projection(aspect) {
    const scale = this.zoom * DISTANCE, depth = NEAR - FAR;
    return new DOMMatrix([
      ...[scale / Math.max(aspect, 1), 0, 0, 0],
      ...[0, scale * Math.min(aspect, 1), 0, 0],
      ...[0, 0, (NEAR + FAR) / depth, -1],
      ...[0, 0, 2 * NEAR * FAR / depth, 0],
    ]);
  }

  /**
   * Returns the ray, in the mesh's frame, through a point whose x and y run from -1 to 1.
   * @param {number[]} matrix The card's.
   * @param {number} aspect
   * @param {number} x
   * @param {number} y
   */
  ray(matrix, aspect, x, y) {
    const back = this.projection(aspect).multiply(this.view).multiply(new DOMMatrix(matrix))
      .inverse();
    const start = moved(back, [x, y, -1]);
    return { start, way: unit(minus(moved(back, [x, y, 0.9]), start)) };
  }
}
