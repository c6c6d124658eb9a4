// This module draws with WebGL 2, on one hidden canvas. Each picture is then copied to its place.
//
// This viewer is our own, since it needs so little: flat colours, a camera, and a click that names
// a facet. Plotly's script is 4.8 MB and copies the mesh for each colour and pose, and the other
// viewers on PyPI need a running server or give no facet.

import { decode } from "./mesh.js";

/** @typedef {import("./types.js").Shade} Shade */

/**
 * @typedef {object} Layer Something of one colour.
 * @property {Shade} shade
 * @property {"dots" | "lines" | "solid"} kind
 * @property {Float32Array} points
 * @property {Uint32Array} [corners] Places in `points`, if those are the whole mesh's.
 * @property {boolean} isOfPart Then it is in the mesh's frame, and otherwise in the picture's.
 * @property {boolean} [isOnTop] It lies on the surface, and wins against it.
 */

const VERTEX_SHADER = `#version 300 es
uniform mat4 view, projection;
uniform float dotSize, lift;
in vec3 point;
out vec3 seen;
void main() {
  seen = (view * vec4(point, 1)).xyz;
  gl_Position = projection * vec4(seen * (1.0 - lift), 1);
  gl_PointSize = dotSize;
}`;

// A facet's normal comes from how its points change across the picture, so no normals are stored.
const FRAGMENT_SHADER = `#version 300 es
precision highp float;
uniform vec4 colour;
uniform bool isLit;
in vec3 seen;
out vec4 painted;
void main() {
  vec3 normal = normalize(cross(normalize(dFdx(seen)), normalize(dFdy(seen))));
  float key = max(dot(normal, normalize(vec3(-0.45, 0.55, 0.7))), 0.0);
  float light = isLit ? 0.56 + 0.3 * key + 0.2 * abs(normal.z) : 1.0;
  painted = vec4(min(colour.rgb * light, 1.0), 1) * colour.a;
}`;

const SOFTWARE = /swiftshader|llvmpipe|software|basic render/i;
/** What lies on the surface is brought this fraction of the way to the eye. */
const LIFT = 4e-4;
/** Dots are this many pixels across, or the second if there are more than this many. */
const [LARGE_DOT, SMALL_DOT, FEW_DOTS] = [7, 3, 100];

/**
 * This is what a card shows.
 * @param {import("./mesh.js").Mesh} mesh
 * @param {import("./types.js").Card} card
 * @param {Uint8Array} codes
 * @param {boolean} isRough
 * @returns {Layer[]}
 */
export function layersOf(mesh, card, codes, isRough) {
  const whole = mesh.wholeFacets(codes, isRough), pieces = mesh.pieces(codes);
  /** @type {Layer[]} */
  const layers = card.legend.flatMap((shade, code) => [
    { shade, kind: "solid", points: mesh.vertices, corners: whole[code], isOfPart: true },
    { shade, kind: "solid", points: pieces[code], isOfPart: true },
  ]);
  for (const { shade, kind, points } of card.marks) {
    const isOnTop = kind === "dots";
    layers.push({
      shade,
      kind,
      points: new Float32Array(decode(points)),
      isOfPart: false,
      isOnTop,
    });
  }
  return layers.filter(({ points, corners }) => (corners ?? points).length);
}

export class Renderer {
  /** @type {Map<Float32Array | Uint32Array, WebGLBuffer>} */
  #buffers = new Map();
  #canvas = document.createElement("canvas");
  #gl;
  #program;

  /**
   * Throws if the browser has no WebGL 2.
   * @param {boolean} antialias
   */
  constructor(antialias) {
    const gl = this.#canvas.getContext("webgl2", { antialias });
    if (!gl) throw new Error("This browser cannot draw the part, since it has no WebGL 2.");
    this.#gl = gl;
    this.#program = gl.createProgram();
    /** @type {[number, string][]} */
    const stages = [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]];
    for (const [stage, source] of stages) {
      const shader = /** @type {WebGLShader} */ (gl.createShader(stage));
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(this.#program, shader);
    }
    gl.linkProgram(this.#program);
    gl.useProgram(this.#program);
    gl.enableVertexAttribArray(0);
    gl.enable(gl.DEPTH_TEST);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    // Stock and jaws share faces with the part, and would flicker through it unless set back.
    gl.polygonOffset(1, 4);
  }

  /** Whether its edges are smoothed by a processor, which doubles the time for a large mesh. */
  get smoothsSlowly() {
    const gl = this.#gl, about = gl.getExtension("WEBGL_debug_renderer_info");
    const name = about ? gl.getParameter(about.UNMASKED_RENDERER_WEBGL) : "";
    return Boolean(gl.getContextAttributes()?.antialias) && SOFTWARE.test(name);
  }

  get isLost() {
    return this.#gl.isContextLost();
  }

  /**
   * @param {HTMLCanvasElement} target
   * @param {Layer[]} layers
   * @param {number[]} matrix The card's.
   * @param {import("./camera.js").Camera} camera
   */
  draw(target, layers, matrix, camera) {
    const gl = this.#gl, { width, height } = target;
    if (this.#canvas.width !== width || this.#canvas.height !== height) {
      Object.assign(this.#canvas, { width, height });
    }
    gl.viewport(0, 0, width, height);
    gl.depthMask(true);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    const projection = camera.projection(width / height).toFloat32Array();
    gl.uniformMatrix4fv(this.#uniform("projection"), false, projection);

    // What can be seen through goes last, and hides nothing.
    const ofPart = camera.view.multiply(new DOMMatrix(matrix));
    for (const isOpaque of [true, false]) {
      gl.depthMask(isOpaque);
      for (const mode of [gl.BLEND, gl.POLYGON_OFFSET_FILL]) {
        isOpaque ? gl.disable(mode) : gl.enable(mode);
      }
      for (const layer of layers.filter(({ shade }) => (shade.opacity === 1) === isOpaque)) {
        this.#drawLayer(layer, layer.isOfPart ? ofPart : camera.view);
      }
    }
    const context = target.getContext("2d");
    context?.clearRect(0, 0, width, height);
    context?.drawImage(this.#canvas, 0, 0);
  }

  /**
   * Frees the memory of all but these layers.
   * @param {Layer[]} layers
   */
  keepOnly(layers) {
    const kept = new Set(layers.flatMap(({ points, corners }) => [points, corners]));
    for (const [array, buffer] of this.#buffers) {
      if (kept.has(array)) continue;
      this.#gl.deleteBuffer(buffer);
      this.#buffers.delete(array);
    }
  }

  /** @type {(layer: Layer, view: DOMMatrix) => void} */
  #drawLayer({ shade, kind, points, corners, isOnTop }, view) {
    const gl = this.#gl, count = points.length / 3;
    const [red, green, blue] = [1, 3, 5].map((i) =>
      parseInt(shade.colour.slice(i, i + 2), 16) / 255
    );
    gl.uniformMatrix4fv(this.#uniform("view"), false, view.toFloat32Array());
    gl.uniform4f(this.#uniform("colour"), red, green, blue, shade.opacity);
    gl.uniform1i(this.#uniform("isLit"), +(kind === "solid"));
    gl.uniform1f(this.#uniform("lift"), isOnTop ? LIFT : 0);
    const dotSize = (count > FEW_DOTS ? SMALL_DOT : LARGE_DOT) * devicePixelRatio;
    gl.uniform1f(this.#uniform("dotSize"), dotSize);

    this.#bind(gl.ARRAY_BUFFER, points);
    gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 0, 0);
    const mode = { dots: gl.POINTS, lines: gl.LINES, solid: gl.TRIANGLES }[kind];
    if (!corners) return gl.drawArrays(mode, 0, count);
    this.#bind(gl.ELEMENT_ARRAY_BUFFER, corners);
    gl.drawElements(mode, corners.length, gl.UNSIGNED_INT, 0);
  }

  /** @type {(role: number, array: Float32Array | Uint32Array) => void} */
  #bind(role, array) {
    const gl = this.#gl, known = this.#buffers.get(array), buffer = known ?? gl.createBuffer();
    gl.bindBuffer(role, buffer);
    if (!known) gl.bufferData(role, array, gl.STATIC_DRAW);
    this.#buffers.set(array, buffer);
  }

  /** @param {string} name */
  #uniform(name) {
    return this.#gl.getUniformLocation(this.#program, name);
  }
}
