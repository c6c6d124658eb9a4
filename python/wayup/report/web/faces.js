// This module finds the face that a click meant, and the options that name it.

import { along, cross, dot, length, minus, unit } from "./vectors.js";

/** @typedef {import("./vectors.js").Vector} Vector */
/** @typedef {import("./mesh.js").Mesh} Mesh */

/**
 * @typedef {object} Face
 * @property {number[]} numbers Its facets, as the command line counts them.
 * @property {Vector} normal
 * @property {boolean} isOutermost Whether an option that ends in -facing picks just this face.
 */

// Lengths are in the mesh's frame, where the part has a radius of 1.
/** A facet is in a plane if its corners are this near to it, which allows for float32. */
const IN_PLANE = 2e-5;
/** On a curved surface, a click takes what is this near, and within about 45° of the same way. */
const PATCH_RADIUS = 0.16;
const PATCH_COSINE = 0.7;
/** A normal with a coordinate over this is an axis. */
const ON_AXIS = 1 - 1e-8;

/**
 * Returns the first facet that a ray meets, and where. It runs over millions, so it is unrolled.
 * @param {Mesh} mesh
 * @param {Vector} start
 * @param {Vector} way
 */
export function firstHit(mesh, start, way) {
  // Seen along the ray, it is the point (0, 0).
  const across = unit(cross(way, Math.abs(way[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]));
  const { vertices, faces } = mesh;
  const [xs, ys] = [across, cross(way, across)].map((axis) => {
    const values = new Float64Array(vertices.length / 3).fill(-dot(axis, start));
    for (let i = 0; i < vertices.length; i += 3) {
      values[i / 3] += axis[0] * vertices[i] + axis[1] * vertices[i + 1] +
        axis[2] * vertices[i + 2];
    }
    return values;
  });
  let facet = -1, least = Infinity;
  for (let f = 0; f < mesh.count; f++) {
    const a = faces[3 * f], b = faces[3 * f + 1], c = faces[3 * f + 2];
    const u = xs[a] * ys[b] - ys[a] * xs[b];
    const v = xs[b] * ys[c] - ys[b] * xs[c];
    const w = xs[c] * ys[a] - ys[c] * xs[a];
    if (u * v < 0 || v * w < 0 || w * u < 0 || u + v + w === 0) continue;
    const normal = mesh.areaVector(f);
    const distance = dot(normal, minus(mesh.corners(f)[0], start)) / dot(normal, way);
    if (distance > 0 && distance < least) [facet, least] = [f, distance];
  }
  return facet < 0 ? null : { facet, point: along(start, way, least) };
}

/**
 * The flat face that a facet is in, or else a patch of the curved surface around a point of it.
 * @param {Mesh} mesh
 * @param {number} facet
 * @param {Vector} point
 * @returns {Face}
 */
export function faceAt(mesh, facet, point) {
  const normal = unit(mesh.areaVector(facet));
  const flat = mesh.flatFaceOf(facet);
  const facets = flat.length ? flat : curvedPatch(mesh, facet, point);
  const isOutermost = flat.length > 0 && standsAlone(mesh, flat, normal, point);
  const numbers = [...new Set(facets.map((f) => mesh.numberOf(f)))].filter((n) => n >= 0);
  return { numbers, normal: unit(summed(mesh, facets)), isOutermost };
}

/**
 * Returns the facets near a point of a curved surface that look about the same way.
 * @type {(mesh: Mesh, facet: number, point: Vector) => number[]}
 */
function curvedPatch(mesh, facet, point) {
  const normal = unit(mesh.areaVector(facet));
  const gaps = measure(mesh, (x, y, z) => length([x - point[0], y - point[1], z - point[2]]));
  const near = facetsWhere(mesh, (v) => gaps[v] < PATCH_RADIUS, 1)
    .filter((f) => dot(unit(mesh.areaVector(f)), normal) > PATCH_COSINE);
  return connected(mesh, facet, near);
}

/**
 * Says whether nothing lies beyond a flat face, and no other face shares its plane.
 * @type {(mesh: Mesh, flat: number[], normal: Vector, point: Vector) => boolean}
 */
function standsAlone(mesh, flat, normal, point) {
  const level = dot(normal, point);
  const levels = measure(mesh, (x, y, z) => x * normal[0] + y * normal[1] + z * normal[2] - level);
  const inPlane = facetsWhere(mesh, (v) => Math.abs(levels[v]) < IN_PLANE, 3)
    .filter((f) => dot(mesh.areaVector(f), normal) > 0);
  return inPlane.length === flat.length && levels.every((x) => x < IN_PLANE);
}

/** @type {(mesh: Mesh, of: (x: number, y: number, z: number) => number) => Float32Array} */
function measure({ vertices }, of) {
  const values = new Float32Array(vertices.length / 3);
  return values.map((_, v) => of(vertices[3 * v], vertices[3 * v + 1], vertices[3 * v + 2]));
}

/**
 * Returns the facets with at least this many corners that pass a test.
 * @type {(mesh: Mesh, passes: (vertex: number) => boolean, corners: number) => number[]}
 */
function facetsWhere({ faces, count }, passes, corners) {
  const found = [];
  for (let f = 0; f < count; f++) {
    const passed = +passes(faces[3 * f]) + +passes(faces[3 * f + 1]) + +passes(faces[3 * f + 2]);
    if (passed >= corners) found.push(f);
  }
  return found;
}

/** @type {(mesh: Mesh, first: number, among: number[]) => number[]} */
function connected({ faces }, first, among) {
  /** @type {Map<number, number[]>} */
  const facetsAt = new Map();
  for (const f of among) {
    for (const v of faces.subarray(3 * f, 3 * f + 3)) {
      if (!facetsAt.get(v)?.push(f)) facetsAt.set(v, [f]);
    }
  }
  const reached = new Set([first]);
  for (const f of reached) {
    for (const v of faces.subarray(3 * f, 3 * f + 3)) {
      for (const other of facetsAt.get(v) ?? []) reached.add(other);
      facetsAt.delete(v);
    }
  }
  return [...reached];
}

/** @type {(mesh: Mesh, facets: number[]) => Vector} */
function summed(mesh, facets) {
  return facets.reduce(
    (sum, f) => along(sum, mesh.areaVector(f), 1),
    /** @type {Vector} */ ([0, 0, 0]),
  );
}

/**
 * Formats a direction as the command line takes it.
 * @param {Vector} vector
 */
function directionText(vector) {
  const axis = vector.findIndex((x) => Math.abs(x) > ON_AXIS);
  if (axis >= 0) return (vector[axis] > 0 ? "+" : "-") + "xyz"[axis];
  return vector.map((x) => Number(x.toFixed(6))).join(",");
}

/** @param {number[]} numbers */
function rangesText(numbers) {
  /** @type {[number, number][]} */
  const runs = [];
  for (const number of new Int32Array(numbers).sort()) {
    const last = runs.at(-1);
    if (last && last[1] === number - 1) last[1] = number;
    else runs.push([number, number]);
  }
  return runs.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(",");
}

/**
 * @typedef {object} Wish What can be asked of a face.
 * @property {"orient" | "setups"} command
 * @property {string} label
 * @property {string} done Once it has been asked.
 * @property {[string, string]} option The name and the value that ask it.
 * @property {number[]} numbers
 */

/**
 * @param {Face} face
 * @param {"orient" | "setups" | null} command
 * @returns {Wish[]}
 */
export function wishesFor({ numbers, normal, isOutermost }, command) {
  const way = directionText(normal), back = directionText(minus([0, 0, 0], normal));
  if (command === "setups") {
    const done = `The first setup holds ${way}`;
    return [{ command, label: "Hold it here", done, option: ["hold", way], numbers }];
  }
  const isNamed = isOutermost && !way.includes(",");
  /** @type {(name: string) => [string, string]} */
  const byFacets = (name) => isNamed ? [`${name}-facing`, way] : [name, rangesText(numbers)];
  /** @type {Omit<Wish, "command" | "numbers">[]} */
  const wishes = [
    { label: "Lay it down", done: "A face is laid down", option: ["upright", back] },
    { label: "Make it the top", done: "The top is marked", option: ["upright", way] },
    { label: "Make it the front", done: "The front is marked", option: ["front", way] },
    { label: "Protect it from supports", done: "A face is protected", option: byFacets("protect") },
    { label: "Keep it off the bed", done: "A face is off the bed", option: byFacets("off-bed") },
  ];
  return wishes.filter(({ option }) => option[1]).map((wish) => ({
    ...wish,
    command: "orient",
    numbers,
  }));
}
