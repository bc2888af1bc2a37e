// OSC messages to bytes and back, as far as the daemon's WebSocket uses them.

/** @typedef {number | string | boolean} Argument */
/** @typedef {{address: string, values: Argument[]}} Message */

/** @param {string} text */
function stringBytes(text) {
  const bytes = new TextEncoder().encode(text.replaceAll("\0", ""));
  return [...bytes, ...new Uint8Array(4 - (bytes.length % 4))];
}

/** @param {number} number */
function floatBytes(number) {
  const view = new DataView(new ArrayBuffer(4));
  view.setFloat32(0, number);
  return [...new Uint8Array(view.buffer)];
}

/** @param {Message} message */
export function encode({ address, values }) {
  let tags = ",";
  const payload = values.flatMap((value) => {
    if (typeof value === "boolean") {
      tags += value ? "T" : "F";
      return [];
    }
    tags += typeof value === "string" ? "s" : "f";
    return typeof value === "string" ? stringBytes(value) : floatBytes(value);
  });
  return new Uint8Array([...stringBytes(address), ...stringBytes(tags), ...payload]);
}

/**
 * @param {ArrayBuffer} packet
 * @returns {Message}
 */
export function decode(packet) {
  const bytes = new Uint8Array(packet);
  const view = new DataView(packet);
  let next = 0;
  /** @param {number} count */
  const take = (count) => (next += count) - count;

  function readString() {
    const end = bytes.indexOf(0, next);
    const start = take((end - next + 4) & ~3);
    return new TextDecoder().decode(bytes.subarray(start, end));
  }

  /** @param {string} tag */
  function readArgument(tag) {
    if (tag === "s") return readString();
    if (tag === "f") return view.getFloat32(take(4));
    if (tag === "i") return view.getInt32(take(4));
    if (tag === "h") return Number(view.getBigInt64(take(8)));
    return tag === "T";
  }

  const address = readString();
  return { address, values: [...readString().slice(1)].map(readArgument) };
}
