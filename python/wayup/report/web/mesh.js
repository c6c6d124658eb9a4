// This holds the mesh of a result, which all its pictures share, and each picture's paint.

import { along, cross, minus } from "./vectors.js";

/** @typedef {import("./vectors.js").Vector} Vector */

/** The code SPLIT + k halves a triangle at the side that starts at its corner k. */
const SPLIT = 253;
/** A mesh of more facets gets a rough copy, on a grid this many cells across. */
const MANY_FACETS = 60_000;
const ROUGH_CELLS = 110;

/** @param {string} text In base 64. */
export function decode(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return bytes.buffer;
}

/** @param {string} text Deflated, and in base 64. */
export async function inflate(text) {
  const stream = new Blob([decode(text)]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

export class Mesh {
  /** @param {import("./types.js").Result["mesh"]} arrays */
  constructor(arrays) {
    this.vertices = new Float32Array(decode(arrays.vertices));
    this.faces = new Uint32Array(decode(arrays.faces));
    this.numbers = new Int32Array(decode(arrays.numbers));
    /** Each facet of a large flat face is listed here, followed by the number of that face. */
    this.flats = new Int32Array(decode(arrays.flats));
    this.count = this.faces.length / 3;
    /** This has a stand-in for each vertex, for small pictures and for rotating smoothly. */
    this.standIns = this.count > MANY_FACETS ? standIns(this.vertices) : null;
  }

  /**
   * Returns all the facets of the flat face that this one is in, or none if it is on a curve.
   * @param {number} facet
   */
  flatFaceOf(facet) {
    const { flats } = this;
    const place = flats.findIndex((value, i) => i % 2 === 0 && value === facet);
    if (place < 0) return [];
    return [...flats.filter((_, i) => i % 2 === 0 && flats[i + 1] === flats[place + 1])];
  }

  /** @type {(facet: number) => Vector[]} */
  corners(facet) {
    const { vertices, faces } = this;
    return [0, 1, 2].map((k) => {
      const at = 3 * faces[3 * facet + k];
      return [vertices[at], vertices[at + 1], vertices[at + 2]];
    });
  }

  /**
   * Returns a facet's normal times twice its area.
   * @param {number} facet
   */
  areaVector(facet) {
    const [a, b, c] = this.corners(facet);
    return cross(minus(b, a), minus(c, a));
  }

  /**
   * Returns a facet's number on the command line, or -1 if the file has no such facet.
   * @param {number} facet
   */
  numberOf(facet) {
    return this.numbers.length ? this.numbers[facet] : facet;
  }

  /**
   * Returns the vertices of the facets that have one colour, for each colour.
   * @param {Uint8Array} codes
   * @param {boolean} isRough
   */
  wholeFacets(codes, isRough) {
    const { faces, count } = this;
    const standIn = isRough ? this.standIns : null;
    const sizes = new Uint32Array(256);
    for (let f = 0; f < count; f++) sizes[codes[f]] += 3;
    const groups = Array.from(sizes.subarray(0, SPLIT), (size) => new Uint32Array(size));
    sizes.fill(0);
    for (let f = 0; f < count; f++) {
      const code = codes[f];
      let a = faces[3 * f], b = faces[3 * f + 1], c = faces[3 * f + 2];
      if (standIn) {
        a = standIn[a];
        b = standIn[b];
        c = standIn[c];
      }
      if (code >= SPLIT || a === b || b === c || c === a) continue;
      const group = groups[code];
      group[sizes[code]++] = a;
      group[sizes[code]++] = b;
      group[sizes[code]++] = c;
    }
    return groups.map((group, code) => group.subarray(0, sizes[code]));
  }

  /**
   * Returns the coordinates of the pieces of the other facets, for each colour.
   * @param {Uint8Array} codes
   */
  pieces(codes) {
    /** @type {number[][]} */
    const groups = Array.from({ length: SPLIT }, () => []);
    /** @type {Vector[][]} */
    const waiting = [];
    /** @type {(corners: Vector[], code: number) => void} */
    const take = (corners, code) => {
      if (code < SPLIT) return void groups[code].push(...corners.flat());
      const [a, b, c] = [0, 1, 2].map((k) => corners[(code - SPLIT + k) % 3]);
      const middle = along(a, minus(b, a), 0.5);
      waiting.push([a, middle, c], [middle, b, c]);
    };
    for (let f = 0; f < this.count; f++) if (codes[f] >= SPLIT) take(this.corners(f), codes[f]);
    for (let i = 0; i < waiting.length; i++) take(waiting[i], codes[this.count + i]);
    return groups.map((group) => new Float32Array(group));
  }
}

/**
 * Returns, for each vertex, the first in its cell of a grid over the unit ball.
 * @param {Float32Array} vertices
 */
function standIns(vertices) {
  const firstIn = new Int32Array((ROUGH_CELLS + 1) ** 3).fill(-1);
  const found = new Uint32Array(vertices.length / 3);
  for (let v = 0; v < found.length; v++) {
    let cell = 0;
    for (let k = 0; k < 3; k++) {
      cell = cell * (ROUGH_CELLS + 1) + Math.trunc((vertices[3 * v + k] + 1) * ROUGH_CELLS / 2);
    }
    if (firstIn[cell] < 0) firstIn[cell] = v;
    found[v] = firstIn[cell];
  }
  return found;
}
