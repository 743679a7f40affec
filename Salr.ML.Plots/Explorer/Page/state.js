// What the user has chosen: the cut, the selection, the names and the map's colours. Every view follows this.

import { lineage, nodes, page, root } from "./data.js";

/** @import { Feature, TreeNode } from "./data.js" */
/** @typedef {"cut" | "selection" | "names" | "colouring"} Change */

/**
 * A node, or all the rows that take one name.
 * @typedef {object} Focus
 * @property {TreeNode | null} node
 * @property {string} title
 * @property {TreeNode[]} own Its leaves.
 * @property {TreeNode[]} rest The leaves that it is set against: a node's siblings', or else all others.
 */

/** The nodes that divide, in the order in which finer and finer cuts open them. */
export const splits = [...new Set(nodes.flatMap((node) => node.parent ?? []))];

/** How many of the splits the model's own cut opens. */
export const fittedSplits = splits.filter((_, opened) => tipsOf(new Set(splits.slice(0, opened))).length < page.clusters).length;

export const state = {
  open: new Set(splits.slice(0, fittedSplits)),
  /** The clusters, from left to right. @type {TreeNode[]} */
  clusters: [],
  /** Each cluster's number, as the tool would give it at this cut. @type {Map<TreeNode, number>} */
  numbers: new Map(),
  /** A node, a name, or nothing. @type {TreeNode | string | null} */
  selected: null,
  names: new Map(nodes.flatMap((node) => (node.data.given === null ? [] : [[node, node.data.given]]))),
  /** @type {Feature | "cluster" | "sample" | "group"} */
  colouring: "cluster",
  /** False once the browser has refused to keep the edits. */
  isKept: true,
};

const storageKey = `salr-explorer-${page.key}`;

/** @type {{ changes: Change[], redraw: () => void }[]} */
const followers = [];

/** Draws now, and again after any of some changes. @param {Change[]} changes @param {() => void} redraw */
export function follow(changes, redraw) {
  followers.push({ changes, redraw });
  redraw();
}

/** @param {Change[]} changes */
function announce(...changes) {
  for (const follower of followers) {
    if (follower.changes.some((change) => changes.includes(change))) {
      follower.redraw();
    }
  }
}

/** @param {Set<TreeNode>} open @returns {TreeNode[]} */
export function tipsOf(open, node = root) {
  return open.has(node) ? node.children.flatMap((child) => tipsOf(open, child)) : [node];
}

/** The node itself, or the cluster that hides it. @param {TreeNode} node */
export function shownFor(node) {
  return lineage(node).findLast((own) => !state.open.has(own)) ?? node;
}

/** @param {TreeNode[]} open */
function recut(open) {
  const asked = new Set(open);
  state.open = new Set(splits.filter((node) => lineage(node).every((own) => asked.has(own))));
  state.clusters = tipsOf(state.open);
  const bySize = state.clusters.toSorted((one, other) => other.data.trained - one.data.trained || one.id - other.id);
  state.numbers = new Map(bySize.map((node, index) => [node, index + 1]));
}

/** @param {TreeNode[]} open @param {TreeNode | string | null} selected */
export function setCut(open, selected = state.selected) {
  recut(open);
  state.selected = selected === null || typeof selected === "string" ? selected : shownFor(selected);
  keep();
  announce("cut", "selection");
}

/** Opens or closes a node, and selects it or another. @param {TreeNode} node */
export function toggle(node, selected = node) {
  setCut(state.open.has(node) ? [...state.open].filter((own) => own !== node) : [...state.open, node], selected);
}

/** A node that the cut hides is brought into view. @param {TreeNode | string | null} selected */
export function select(selected) {
  if (selected !== null && typeof selected !== "string" && shownFor(selected) !== selected) {
    setCut([...state.open, ...lineage(selected).slice(1)], selected);
  } else {
    state.selected = selected;
    announce("selection");
  }
}

/** Selects the cluster after or before the selection. @param {1 | -1} way */
export function selectNext(way) {
  const { clusters } = state;
  const node = currentFocus()?.node;
  const at = node ? clusters.findIndex((own) => own.place === node.place) : -1;
  const next = at < 0 ? Math.min(0, way) : at + (way > 0 && node && state.open.has(node) ? 0 : way);
  select(clusters[(next + clusters.length) % clusters.length]);
}

/** A blank name removes the node's. @param {TreeNode} node @param {string} name */
export function rename(node, name) {
  if (name.trim() === "") {
    state.names.delete(node);
  } else {
    state.names.set(node, name.trim());
  }
  keep();
  announce("names");
}

/** @param {typeof state.colouring} colouring */
export function colourBy(colouring) {
  state.colouring = colouring;
  announce("colouring");
}

/** @param {TreeNode} node */
export function nameOf(node) {
  return state.names.get(node) ?? node.data.name;
}

/** Its name, after its number if it is a cluster. @param {TreeNode} node */
export function titleOf(node) {
  return state.numbers.has(node) ? `${state.numbers.get(node)} · ${nameOf(node)}` : nameOf(node);
}

/** The name of its nearest named ancestor, as in the tool's "population" column. @param {TreeNode} node */
export function populationOf(node) {
  return lineage(node).flatMap((own) => state.names.get(own) ?? [])[0];
}

/** @param {string} name */
export function leavesNamed(name) {
  return root.leaves.filter((leaf) => populationOf(leaf) === name);
}

/** @returns {Focus | null} */
export function currentFocus() {
  const { selected } = state;
  if (selected === null) {
    return null;
  }
  const isName = typeof selected === "string";
  const own = isName ? leavesNamed(selected) : selected.leaves;
  const rest = (isName ? root : (selected.parent ?? root)).leaves.filter((leaf) => !own.includes(leaf));
  return isName ? { node: null, title: selected, own, rest } : { node: selected, title: titleOf(selected), own, rest };
}

function keep() {
  const open = [...state.open].map((node) => node.id);
  const names = [...state.names].map(([node, name]) => [node.id, name]);
  try {
    localStorage.setItem(storageKey, JSON.stringify({ fitted: page.clusters, open, names }));
  } catch {
    state.isKept = false;
  }
}

function restore() {
  let open = [...state.open];
  try {
    /** @type {{ fitted: number, open: number[], names: [number, string][] } | null} */
    const kept = JSON.parse(localStorage.getItem(storageKey) ?? "null");
    if (kept) {
      state.names = new Map(kept.names.map(([id, name]) => [nodes[id - 1], name]));

      // A page of the same tree with another --k shares the names, but must open at the cut of its own files.
      open = kept.fitted === page.clusters ? kept.open.map((id) => nodes[id - 1]) : open;
    }
  } catch {
    state.isKept = false;
  }
  recut(open);
}

restore();

// Otherwise the same page in a second tab would write its older names over these.
addEventListener("storage", (event) => {
  if (event.key === storageKey) {
    restore();
    state.selected = null;
    announce("cut", "selection", "names");
  }
});
