// Reads the reverbs and their parameters from the daemon's OSCQuery tree.

/** @import { Argument } from "./osc.js" */

/**
 * @typedef {object} QueryNode
 * @property {string} FULL_PATH
 * @property {number} [ACCESS]
 * @property {string} [TYPE]
 * @property {string} [DESCRIPTION]
 * @property {Argument[]} [VALUE]
 * @property {{MIN?: number, MAX?: number, VALS?: Argument[]}[]} [RANGE]
 * @property {Record<string, QueryNode>} [CONTENTS]
 * @property {{HELP: string, UNIT?: string, GROUP?: string, TAPER?: string, IN_PRESET?: boolean,
 *   APPLIES_TO?: string[], UNUSED_WHILE?: Record<string, Argument>, FULL_RANGE?: number[]}} [FFDN]
 */

/** @typedef {ReturnType<typeof parameterOf>} Parameter */
/** @typedef {ReturnType<typeof reverbOf>} Reverb */
/** @typedef {ReturnType<typeof sceneAddressesOf>} SceneAddresses */

const readOnly = 1;

/**
 * @param {QueryNode} node
 * @returns {QueryNode[]}
 */
export const nodesOf = (node) => [node, ...Object.values(node.CONTENTS ?? {}).flatMap(nodesOf)];

/** @param {QueryNode} node */
function parameterOf(node) {
  const [, reverb, name] = node.FULL_PATH.split("/");
  const range = node.RANGE?.[0] ?? {};
  const isLocked = node.ACCESS === readOnly;
  const allowed = [range.MIN ?? 0, range.MAX ?? 1];
  const full = node.FFDN?.FULL_RANGE ?? allowed;
  // A lock has no length, so its control shows where the value stands in the whole range.
  const [minimum, maximum] = isLocked ? full : allowed;
  return {
    name,
    reverb,
    address: node.FULL_PATH,
    textAddress: `/${reverb}/text/${name}`,
    // A switch's tag is T or F, by its value.
    types: (node.TYPE ?? "").replace("F", "T"),
    label: node.DESCRIPTION ?? name,
    help: node.FFDN?.HELP ?? "",
    unit: node.FFDN?.UNIT ?? "",
    group: node.FFDN?.GROUP ?? "",
    isLogarithmic: node.FFDN?.TAPER === "logarithmic",
    isInPreset: node.FFDN?.IN_PRESET ?? false,
    appliesTo: node.FFDN?.APPLIES_TO,
    unusedWhile: Object.entries(node.FFDN?.UNUSED_WHILE ?? {}),
    isLocked,
    isLimited: full !== allowed,
    minimum,
    maximum,
    fullMaximum: full[1],
    choices: range.VALS ?? [],
    /** @type {number | undefined} */
    band: undefined,
  };
}

/**
 * One of a parameter's bands, by its own address: `decay_bands` has `decay_band_1` and so on.
 * @param {Parameter} parameter
 * @param {number} band Counted from 0.
 * @param {number} hz
 * @returns {Parameter}
 */
export const bandOf = (parameter, band, hz) => ({
  ...parameter,
  band,
  address: parameter.address.replace(/s$/, `_${band + 1}`),
  label: `${parameter.label}, ${hz} Hz`,
});

/**
 * @param {string} name
 * @param {Record<string, QueryNode>} contents
 */
function reverbOf(name, contents) {
  return {
    name,
    parameters: Object.values(contents)
      .filter((node) => node.FFDN?.GROUP)
      .map(parameterOf),
    triggers: Object.values(contents)
      .filter((node) => node.TYPE === "N")
      .map(parameterOf),
  };
}

/** @param {QueryNode} root */
export function reverbsOf(root) {
  return Object.entries(root.CONTENTS ?? {}).flatMap(([name, { CONTENTS }]) =>
    CONTENTS?.preset ? [reverbOf(name, CONTENTS)] : [],
  );
}

/**
 * Where a reverb has taken one of these names, the daemon's own node is inside the first reverb's.
 * @param {QueryNode} root
 */
export function sceneAddressesOf(root) {
  const reverbs = Object.values(root.CONTENTS ?? {}).filter(({ CONTENTS }) => CONTENTS?.preset);
  /** @param {string} name */
  const find = (name) =>
    reverbs.find(({ CONTENTS }) => CONTENTS?.[name])?.CONTENTS?.[name].FULL_PATH ?? `/${name}`;
  return { scene: find("scene"), scenes: find("scenes") };
}
