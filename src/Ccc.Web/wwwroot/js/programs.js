// The programs on offer, telling what a visitor's own files are, and fetching files within size limits.
/** @import { Boot } from "./messages.js" */
import { messageOf } from "./messages.js";

/**
 * @typedef {object} Program
 * @property {string} id Names its button, its card and its address.
 * @property {string} name What a script calls it.
 * @property {string | File} source
 * @property {string | File} [disk]
 * @property {string} [board] A value of the list #board.
 * @property {boolean} [trace]
 */

const MIB = 1 << 20;
const MAX_FILE_BYTES = 64 * MIB;
const SECTOR_BYTES = 512;
const PIECE_BYTES = 32 << 10;
const HAS_DATA = "1".charCodeAt(0);
const ELF_MAGIC = "\x7fELF";

/** @type {Program[]} */
export const BUNDLED = [
  { id: "shell", name: "os", source: "guest/kernel.elf", disk: "guest/disk.sparse.gz" },
  { id: "snake", name: "snake", source: "guest/snake.elf" },
  { id: "hello", name: "hello", source: "guest/hello.elf", trace: true },
];

/**
 * Makes a program of an ELF file and perhaps its disk. A disk that comes alone goes with the program on show.
 * @param {File[]} files
 * @param {Program} shown
 * @returns {Promise<Program>}
 */
export async function identify(files, shown) {
  const isElf = await Promise.all(files.map(isElfFile));
  const [elf, ...moreElves] = files.filter((_, index) => isElf[index]);
  const [disk, ...moreDisks] = files.filter((_, index) => !isElf[index]);
  if (moreElves.length > 0 || moreDisks.length > 0) {
    const names = files.map(({ name }) => name).join(", ");
    throw new Error(`${names}: choose one ELF file, and at most one disk image with it.`);
  }
  if (elf) {
    return { id: "own", name: scriptName(elf), source: elf, disk, board: disk ? "virt" : "ccc" };
  }
  if (shown.id === "own" && disk.size > 0 && disk.size % SECTOR_BYTES === 0) {
    return { ...shown, disk, board: shown.board === "ccc" ? "virt" : shown.board };
  }
  throw new Error(
    `${disk.name}: not an ELF file. Choose the file that your linker wrote, not its source or a flat image. ` +
      "To boot from a disk image, choose it together with its kernel.",
  );
}

/**
 * Fetches a program and its disk together. Each call reads them afresh, so every start has a pristine disk.
 * @param {Program} program
 * @returns {Promise<Boot>}
 */
export async function load({ id, name, source, disk, board = "ccc", trace = false }) {
  const [bytes, diskBytes] = await Promise.all([read(source), disk ? read(disk) : undefined]);
  const diskImage =
    diskBytes &&
    (disk instanceof File ? { name: scriptName(disk), bytes: diskBytes } : { name, bytes: expand(diskBytes) });
  return { id, program: { name, bytes }, disk: diskImage, board, trace };
}

/**
 * Our own disk comes in pieces, each a "1" and its bytes, or a "0" if they are all zero.
 * Anything else comes out at the wrong length, and the machine refuses it.
 * @param {Uint8Array} sparse
 */
function expand(sparse) {
  const pieces = [];
  for (let at = 0; at < sparse.length && pieces.length < MAX_FILE_BYTES / PIECE_BYTES; ) {
    const length = sparse[at++] === HAS_DATA ? PIECE_BYTES : 0;
    pieces.push(sparse.subarray(at, at + length));
    at += length;
  }
  const image = new Uint8Array(pieces.length * PIECE_BYTES);
  pieces.forEach((piece, index) => image.set(piece, index * PIECE_BYTES));
  return image;
}

/** @param {File} file */
async function isElfFile(file) {
  return String.fromCharCode(...(await read(file)).subarray(0, ELF_MAGIC.length)) === ELF_MAGIC;
}

/**
 * In a script, a bare "snake" would mean ours.
 * @param {File} file
 */
function scriptName(file) {
  return BUNDLED.some(({ name }) => name === file.name) ? `./${file.name}` : file.name;
}

/** @param {string | File} source */
async function read(source) {
  try {
    const bytes = await collect(source instanceof File ? source.stream() : await request(source));
    // The disk is shipped compressed because a plain file server would send it as it is.
    const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
    return isGzip ? await collect(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))) : bytes;
  } catch (error) {
    throw new Error(`${source instanceof File ? source.name : source}: ${messageOf(error)}`, { cause: error });
  }
}

/** @param {string} url */
async function request(url) {
  const response = await fetch(url);
  if (!response.ok || !response.body) {
    throw new Error(`could not be fetched (HTTP ${response.status})`);
  }
  return response.body;
}

/**
 * Reads a stream whole, and gives up as soon as it passes the limit.
 * @param {ReadableStream<Uint8Array>} stream
 */
async function collect(stream) {
  const reader = stream.getReader();
  const chunks = [];
  let length = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    chunks.push({ offset: length, bytes: next.value });
    length += next.value.length;
    if (length > MAX_FILE_BYTES) {
      await reader.cancel();
      throw new Error(`larger than the limit of ${MAX_FILE_BYTES / MIB} MiB`);
    }
  }
  const whole = new Uint8Array(length);
  chunks.forEach(({ offset, bytes }) => whole.set(bytes, offset));
  return whole;
}
