// Opens the envelope that packing.py describes.

const VERSION = 1;

/** @typedef {string | Uint8Array<ArrayBuffer>} Packed  Bytes, or their base64. */

/** @param {string} text */
function fromBase64(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let n = 0; n < letters.length; n++) bytes[n] = letters.charCodeAt(n);
  return bytes;
}

/** @param {Uint8Array} bytes */
export function kindOf(bytes) {
  return String.fromCharCode(...bytes.subarray(0, 3));
}

/**
 * @param {string} kind
 * @param {Packed} packed
 * @returns {Promise<[any, Uint8Array]>} its JSON, and its binary data
 */
export async function unpack(kind, packed) {
  const bytes = typeof packed === "string" ? fromBase64(packed) : packed;
  if (kindOf(bytes) !== kind) throw new Error("its data is damaged");
  if (bytes[3] > VERSION) throw new Error("it is from a later simsoccer");
  const stream = new DecompressionStream("deflate");
  const writer = stream.writable.getWriter();
  const [buffer] = await Promise.all([
    new Response(stream.readable).arrayBuffer(),
    writer.write(bytes.subarray(4)),
    writer.close(),
  ]).catch(() => Promise.reject(new Error("its data is damaged")));
  const end = 4 + new DataView(buffer).getUint32(0, true);
  const text = new TextDecoder().decode(new Uint8Array(buffer, 4, end - 4));
  return [JSON.parse(text), new Uint8Array(buffer, end)];
}
