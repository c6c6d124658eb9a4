// This describes the JSON that report/document.py writes. Arrays are little-endian, in base 64.

/**
 * @typedef {object} Shade
 * @property {string} name Empty for one that is not in the legend.
 * @property {string} colour As #rrggbb.
 * @property {number} opacity
 */

/**
 * @typedef {object} Mark
 * @property {Shade} shade
 * @property {"dots" | "lines" | "solid"} kind
 * @property {string} points Float32, in the picture's own frame.
 */

/**
 * @typedef {object} Card
 * @property {string} title
 * @property {string} headline
 * @property {string[]} lines
 * @property {[string, string][]} values
 * @property {"good" | "doubtful" | "bad" | "plain"} tone
 * @property {number | null} pick The value of --pick that writes this pose.
 * @property {number | null} section The section of the sheet that it illustrates.
 * @property {number[]} matrix By columns. It takes the mesh into the unit ball, with z up.
 * @property {number} elevation The degrees above the level from which it is first seen.
 * @property {Shade[]} legend
 * @property {string} codes Bytes, deflated. report/paint.py says what they mean.
 * @property {Mark[]} marks
 */

/**
 * @typedef {object} Result
 * @property {string} title
 * @property {string} sheet HTML, in which every name has been escaped.
 * @property {string[]} remarks
 * @property {number} first The card to show first.
 * @property {"orient" | "setups" | null} takesClicks The command whose options a click can give.
 * @property {boolean} isPlate
 * @property {Card[]} cards
 * @property {{vertices: string, faces: string, numbers: string, flats: string}} mesh The vertices
 *   are Float32 in the unit ball, and the rest are 32-bit integers. `numbers` are the facets' own in
 *   the file, and are empty if they are the same. `flats` pairs facets with their flat faces.
 */

export {};
