// What the page was given, as a tree, features and the rows of the map. None of it changes.

import { html } from "./dom.js";

/** @import { PageData, SampleData } from "./types.js" */

/**
 * A node's leaves are adjacent, and so are its rows on the map.
 * @typedef {object} TreeNode
 * @property {number} id
 * @property {import("./types.js").NodeData} data
 * @property {TreeNode | null} parent
 * @property {TreeNode[]} children
 * @property {TreeNode[]} leaves
 * @property {number} place Its first leaf's, from the left.
 * @property {number} rows Of all the table.
 * @property {number} start Its first row on the map.
 * @property {number} end After its last row on the map.
 */

/** @type {PageData} */
export const page = JSON.parse(document.getElementById("data")?.textContent ?? "");

/** @param {string} text */
export function bytesOf(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) {
    bytes[i] = letters.charCodeAt(i);
  }
  return bytes;
}

/** @template T @param {readonly T[]} items @param {(item: T) => number} size */
export function sum(items, size) {
  return items.reduce((total, item) => total + size(item), 0);
}

/** The first item of the highest score. @template T @param {readonly T[]} items @param {(item: T) => number} score */
export function best(items, score) {
  const scores = items.map(score);
  return items[scores.reduce((top, own, index) => (own > scores[top] ? index : top), 0)];
}

function growTree() {
  /** @type {TreeNode[]} */
  const all = [];
  for (const data of page.nodes) {
    const parent = all[data.parent - 1] ?? null;
    all.push({ id: all.length + 1, data, parent, children: [], leaves: [], place: 0, rows: 0, start: 0, end: 0 });
  }
  let row = 0;
  for (const [place, id] of page.leaves.entries()) {
    const leaf = all[id - 1];
    const rows = sum(page.experiment.samples, (sample) => sample.counts[place]);
    for (const node of lineage(leaf)) {
      if (node.leaves.push(leaf) === 1) {
        Object.assign(node, { place, start: row });
        node.parent?.children.push(node);
      }
      node.rows += rows;
      node.end = row + leaf.data.mapped;
    }
    row = leaf.end;
  }
  return all;
}

/** A node and then its ancestors. @param {TreeNode} node @returns {TreeNode[]} */
export function lineage(node) {
  return node.parent ? [node, ...lineage(node.parent)] : [node];
}

export const nodes = growTree();
export const root = nodes[0];
export const { samples, groups } = page.experiment;

/** The code of an empty cell, which only a column that is no feature can have. */
export const MISSING = 65535;

/** The features, and then the table's other numbers. */
export const columns = [...page.features, ...page.others].map((data, index) => ({
  ...data,
  index,
  codes: new Uint16Array(bytesOf(data.codes).buffer),
}));

export const features = columns.slice(0, page.features.length);

/** @typedef {(typeof columns)[number]} Feature */

/** The entries of a menu of columns, whose values are their indices. */
export function columnOptions() {
  return Object.entries({ Features: features, "Other columns": columns.slice(features.length) })
    .filter(([, listed]) => listed.length > 0)
    .map(([label, listed]) =>
      html("optgroup", { label }, ...listed.map(({ name, index }) => html("option", { value: index }, name))),
    );
}

export const mapX = new Uint16Array(bytesOf(page.map.x).buffer);
export const mapY = new Uint16Array(bytesOf(page.map.y).buffer);
export const sampleOfRow = new Int32Array(bytesOf(page.map.samples).buffer);

/** Each row's leaf, as its place from the left. */
export const leafOfRow = new Int32Array(root.end);
for (const leaf of root.leaves) {
  leafOfRow.fill(leaf.place, leaf.start, leaf.end);
}

/** Over all the rows of some leaves; NaN if they have none. @param {TreeNode[]} leaves @param {Feature} feature */
export function meanOf(leaves, feature) {
  return sum(leaves, (leaf) => leaf.rows * (leaf.data.means?.[feature.index] ?? 0)) / rowsOf(leaves);
}

/** @param {TreeNode[]} leaves */
export function rowsOf(leaves) {
  return sum(leaves, (leaf) => leaf.rows);
}

/** @param {TreeNode[]} leaves @param {SampleData} sample */
export function countIn(leaves, sample) {
  return sum(leaves, (leaf) => sample.counts[leaf.place]);
}

/** A value's place on its feature's colour scale, from 0 to 1. @param {Feature} feature @param {number} value */
export function levelOf(feature, value) {
  return Math.min(1, Math.max(0, (value - feature.low) / (feature.high - feature.low || 1)));
}

/** @param {Feature} feature @param {number} code */
export function decoded(feature, code) {
  return feature.origin + code * feature.step;
}

/** @param {TreeNode} node */
export function isDoubtful(node) {
  return (node.data.stability ?? 1) < page.doubtfulStability;
}
