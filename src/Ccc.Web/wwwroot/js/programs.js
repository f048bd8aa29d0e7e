// The programs on offer, and fetching their files within size limits.
/** @import { Boot } from "./messages.js" */
import { messageOf } from "./messages.js";

/**
 * @typedef {object} Program
 * @property {string} id Names its button and its card.
 * @property {string} name What a script calls it.
 * @property {string | File} source
 * @property {string} [disk]
 * @property {boolean} [trace]
 */

const MIB = 1 << 20;
const MAX_FILE_BYTES = 64 * MIB;

/** @type {Program[]} */
export const BUNDLED = [
  { id: "shell", name: "os", source: "guest/kernel.elf", disk: "guest/disk.img.gz" },
  { id: "snake", name: "snake", source: "guest/snake.elf" },
  { id: "hello", name: "hello", source: "guest/hello.elf", trace: true },
];

/**
 * Fetches a program and its disk together. Each call reads them afresh, so every start has a pristine disk.
 * @param {Program} program
 * @param {AbortSignal} signal
 * @returns {Promise<Boot>}
 */
export async function load({ name, source, disk, trace = false }, signal) {
  const [program, image] = await Promise.all([read(source, signal), disk ? read(disk, signal) : null]);
  return { name, program, disk: image, trace };
}

/**
 * @param {string | File} source
 * @param {AbortSignal} signal
 */
async function read(source, signal) {
  try {
    const bytes = await collect(source instanceof File ? source.stream() : await request(source, signal));
    // The disk is shipped compressed because a plain file server would send all of its empty blocks.
    const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
    return isGzip ? await collect(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))) : bytes;
  } catch (error) {
    throw new Error(`${source instanceof File ? source.name : source}: ${messageOf(error)}`, { cause: error });
  }
}

/**
 * @param {string} url
 * @param {AbortSignal} signal
 */
async function request(url, signal) {
  const response = await fetch(url, { signal });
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
