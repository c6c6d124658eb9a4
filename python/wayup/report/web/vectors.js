// This is the little linear algebra that the viewer needs.

/** @typedef {[number, number, number]} Vector */

/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Vector, b: Vector, share: number) => Vector} */
export const along = (
  a,
  b,
  share,
) => [a[0] + share * b[0], a[1] + share * b[1], a[2] + share * b[2]];

/** @type {(a: Vector, b: Vector) => Vector} */
export const minus = (a, b) => along(a, b, -1);

/** @type {(a: Vector, b: Vector) => Vector} */
export const cross = (a, b) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** @type {(a: Vector) => number} */
export const length = (a) => Math.sqrt(dot(a, a));

/** @type {(a: Vector) => Vector} */
export const unit = (a) => along([0, 0, 0], a, 1 / (length(a) || 1));

/** @type {(matrix: DOMMatrix, point: Vector) => Vector} */
export const moved = (matrix, [x, y, z]) => {
  const point = matrix.transformPoint({ x, y, z });
  return [point.x / point.w, point.y / point.w, point.z / point.w];
};
