// This module hands files to the user. Browsers cannot write ZIP archives, so it does that too.

import { make } from "../../report/web/dom.js";

/** A download's address stays good for this many ms. */
const DOWNLOAD_TIME = 60_000;
const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = byte & 1 ? 0xedb88320 ^ (byte >>> 1) : byte >>> 1;
  return byte;
});
const [ZIP_VERSION, UTF8_NAMES, FIRST_DAY] = [20, 0x800, 0x21];
const MOST_ZIP_BYTES = 2 ** 32 - 2 ** 24;

/** @param {File} file */
export function save(file) {
  const href = URL.createObjectURL(file);
  make("a", { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_TIME);
}

/**
 * The files as they are, with no compression. Those of one name are numbered.
 * @type {(files: File[], name: string) => Promise<File>}
 */
export async function zipped(files, name) {
  /** @type {[Blob[], Blob[]]} */
  const [members, directory] = [[], []], taken = new Set();
  let offset = 0;
  for (const file of files) {
    let own = file.name;
    for (let n = 2; taken.has(own.toLowerCase()); n++) {
      own = file.name.replace(/(\.\w+)?$/, `-${n}$1`);
    }
    taken.add(own.toLowerCase());

    const title = new TextEncoder().encode(own);
    const shared = [
      shorts(ZIP_VERSION, UTF8_NAMES, 0, 0, FIRST_DAY),
      longs(checksum(new Uint8Array(await file.arrayBuffer())), file.size, file.size),
      shorts(title.length, 0),
    ];
    const member = new Blob(["PK\x03\x04", ...shared, title, file]);
    const place = [shorts(0, 0, 0), longs(0, offset)];
    directory.push(new Blob(["PK\x01\x02", shorts(ZIP_VERSION), ...shared, ...place, title]));
    members.push(member);
    offset += member.size;
  }
  if (offset > MOST_ZIP_BYTES) {
    throw new Error("They are over 4 GB in all. Download them one by one.");
  }
  const counts = shorts(0, 0, files.length, files.length);
  const end = ["PK\x05\x06", counts, longs(new Blob(directory).size, offset), shorts(0)];
  return new File([...members, ...directory, ...end], name);
}

/** @param {number[]} values */
function shorts(...values) {
  return new Uint16Array(values);
}

/** @param {number[]} values */
function longs(...values) {
  return new Uint32Array(values);
}

/** @param {Uint8Array} bytes */
function checksum(bytes) {
  let sum = -1;
  for (let i = 0; i < bytes.length; i++) sum = CRC_TABLE[(sum ^ bytes[i]) & 255] ^ (sum >>> 8);
  return ~sum >>> 0;
}
