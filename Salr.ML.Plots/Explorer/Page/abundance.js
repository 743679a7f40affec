// Shares in samples and groups, from the counts of all rows, and the tests that came with the page.

import { countIn, groups, page, root, samples, sum } from "./data.js";
import { state } from "./state.js";

/** @import { TreeNode } from "./data.js" */

/**
 * @typedef {object} GroupChange
 * @property {TreeNode} node
 * @property {number} group
 * @property {number} fold The base 2 logarithm of its share over the control's.
 * @property {number | null} p
 * @property {number | null} adjusted
 */

export const sampleRows = samples.map((sample) => countIn(root.leaves, sample));

/** Each group's samples that have labelled rows. */
export const groupMembers = groups.map(() => /** @type {number[]} */ ([]));
for (const [index, sample] of samples.entries()) {
  if (sampleRows[index] > 0) {
    groupMembers[sample.group]?.push(index);
  }
}

/** NaN in a sample with no labelled row. @param {TreeNode[]} leaves @param {number} sample */
export function shareIn(leaves, sample) {
  return countIn(leaves, samples[sample]) / sampleRows[sample];
}

/** The mean over a group's samples. @param {TreeNode[]} leaves @param {number} group */
export function groupShare(leaves, group) {
  return sum(groupMembers[group], (sample) => shareIn(leaves, sample)) / groupMembers[group].length;
}

/**
 * The tests of some nodes, with Benjamini and Hochberg's adjustment over them all, as in the tool's abundance.csv.
 * @returns {GroupChange[]}
 */
export function changesAmong(tested = state.clusters) {
  /** @type {GroupChange[]} */
  const changes = tested.flatMap((node) =>
    (node.data.tests ?? []).flatMap((test, group) => (test ? [{ node, group, ...test, adjusted: null }] : [])),
  );
  const falling = changes.filter(({ p }) => p !== null).sort((one, other) => Number(other.p) - Number(one.p));
  let least = 1;
  for (const [index, change] of falling.entries()) {
    least = Math.min(least, (Number(change.p) * falling.length) / (falling.length - index));
    change.adjusted = least;
  }
  return changes;
}

/** An open node is adjusted as if it were closed. @param {TreeNode} node */
export function changesOf(node) {
  const others = state.clusters.filter((cluster) => !node.leaves.includes(cluster.leaves[0]));
  return changesAmong([node, ...others]).filter((change) => change.node === node);
}

/** @param {GroupChange} change */
export function isFound(change) {
  return change.adjusted !== null && change.adjusted <= page.experiment.rate;
}

/** Such as "×2.5" or "÷4". @param {number} fold */
export function foldText(fold) {
  const factor = 2 ** Math.abs(fold);
  return `${fold < 0 ? "÷" : "×"}${factor.toFixed(factor < 9.95 ? 1 : 0)}`;
}
