// The tables that can be downloaded. At the model's own cut, they agree with the tool's files.

import { changesAmong, groupShare } from "./abundance.js";
import { countIn, features, groups, meanOf, nodes, root, samples } from "./data.js";
import { nameOf, populationOf, state } from "./state.js";

/** @import { Table } from "./downloads.js" */

/** A name that the model holds and the user took away is listed as blank, which removes it. @returns {Table} */
export function namesTable() {
  const named = nodes.filter((node) => state.names.has(node) || node.data.given !== null);
  return [["node", "name"], ...named.map((node) => [node.id, state.names.get(node)])];
}

/** @returns {Table} */
export function clustersTable() {
  return [
    ["cluster", "node", "name", "population", "rows", "share", "stability", ...features.map(({ name }) => `mean ${name}`)],
    ...[...state.numbers].map(([node, number]) => [
      ...[number, node.id, nameOf(node), populationOf(node), node.rows, node.rows / root.rows, node.data.stability],
      ...features.map((feature) => Number(meanOf(node.leaves, feature).toPrecision(12))),
    ]),
  ];
}

/** @returns {Table} */
export function countsTable() {
  return [
    ["cluster", ...samples.map(({ name }) => name)],
    ...[...state.numbers].map(([node, number]) => [number, ...samples.map((sample) => countIn(node.leaves, sample))]),
  ];
}

/** @returns {Table} */
export function abundanceTable() {
  return [
    ["cluster", "group", "control_share", "share", "log2_fold", "p", "p_adjusted"],
    ...changesAmong([...state.numbers.keys()]).map(({ node, group, fold, p, adjusted }) => [
      ...[state.numbers.get(node), groups[group], groupShare(node.leaves, 0), groupShare(node.leaves, group)],
      ...[fold, p, adjusted],
    ]),
  ];
}
