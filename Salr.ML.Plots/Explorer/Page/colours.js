// Colours that readers with any common colour blindness can tell apart. No view relies on them alone.

import { best, groups, mapX, mapY, nodes, page } from "./data.js";
import { fittedSplits, splits, state, tipsOf } from "./state.js";

/** @import { TreeNode } from "./data.js" */

/** Okabe and Ito's without their faint yellow, then four of Paul Tol's: the same as in the reports. */
export const PALETTE = "#0072b2 #e69f00 #009e73 #cc79a7 #d55e00 #56b4e9 #332288 #999933 #882255 #555555".split(" ");
export const GREY = "#aab2bb";

/** Each darkens evenly. The map's starts darker, so that its low dots show on white. */
export const HEAT = ["#f7f8f2", "#c3e2c0", "#5fb7b7", "#2b72ab", "#1c2566"];
export const DOT_HEAT = ["#dcd9b4", "#a3d0a6", "#4aa9b3", "#2b6aa8", "#171c5c"];
export const FOLD = ["#2166ac", "#92c5de", "#f5f5f5", "#f4a582", "#b2182b"];

/** @param {string} colour */
export function channelsOf(colour) {
  return [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
}

/** The colour at a level from 0 to 1. @param {string[]} ramp @param {number} level */
export function along(ramp, level) {
  const place = Math.min(1, Math.max(0, level)) * (ramp.length - 1);
  const stop = Math.min(ramp.length - 2, Math.floor(place));
  const next = channelsOf(ramp[stop + 1]);
  const mixed = channelsOf(ramp[stop]).map((value, channel) => Math.round(value + (next[channel] - value) * (place - stop)));
  return `#${mixed.map((value) => value.toString(16).padStart(2, "0")).join("")}`;
}

/**
 * A place in the thick of a node's rows on the map, as their mean may lie between two islands, and the radius that holds half.
 * @param {TreeNode} node
 */
function heartOf(node) {
  const count = Math.min(48, node.end - node.start);
  const rows = Array.from({ length: count }, (_, i) => node.start + Math.floor((i * (node.end - node.start)) / count));
  /** @param {number} row */
  const nearness = (row) =>
    -rows.reduce((total, other) => total + Math.hypot(mapX[row] - mapX[other], mapY[row] - mapY[other]) ** 0.5, 0);
  const heart = best(rows, nearness);
  const distances = rows.map((row) => Math.hypot(mapX[row] - mapX[heart], mapY[row] - mapY[heart])).sort((a, b) => a - b);
  return count === 0 ? null : { x: mapX[heart], y: mapY[heart], radius: distances[count >> 1] };
}

export const hearts = new Map(nodes.map((node) => [node, heartOf(node)]));

/** A colour for each node that holds at every cut. Colours must repeat, so each repeats as far away on the map as it can. */
function paintTree() {
  /** @type {Map<TreeNode, string>} */
  const painted = new Map();
  /** @param {TreeNode} node */
  const freest = (node) =>
    best(PALETTE, (colour) =>
      Math.min(...[...painted].map(([other, taken]) => (taken === colour ? distanceBetween(node, other) : Infinity))),
    );
  /** @param {TreeNode} node */
  const heirOf = (node) => best(node.children, (child) => child.data.trained);
  const fitted = tipsOf(new Set(splits.slice(0, fittedSplits)));
  for (const node of fitted.sort((one, other) => other.data.trained - one.data.trained)) {
    painted.set(node, freest(node));
  }
  for (const node of splits.slice(fittedSplits)) {
    for (const child of new Set([heirOf(node), ...node.children])) {
      painted.set(child, child === heirOf(node) ? (painted.get(node) ?? GREY) : freest(child));
    }
  }
  for (const node of splits.slice(0, fittedSplits).reverse()) {
    painted.set(node, painted.get(heirOf(node)) ?? GREY);
  }
  return painted;
}

/** @param {TreeNode} one @param {TreeNode} other */
function distanceBetween(one, other) {
  const [from, to] = [hearts.get(one), hearts.get(other)];
  return from && to ? Math.hypot(from.x - to.x, from.y - to.y) : Number.MAX_VALUE;
}

const nodeColours = paintTree();

/** Nodes of one name take the colour of the largest. @param {TreeNode | string} subject A node or a name. */
export function colourOf(subject) {
  const name = typeof subject === "string" ? subject : state.names.get(subject);
  const alike = name === undefined ? [] : [...state.names.keys()].filter((node) => state.names.get(node) === name);
  return nodeColours.get(best(alike, (node) => node.rows) ?? subject) ?? GREY;
}

const areDoses = groups.length > 2 && groups.slice(1).every((group) => Number.isFinite(Number(group)));

/** Doses darken as they rise. @param {number} group Its index, or -1. */
export function groupColour(group) {
  if (group < 0) {
    return "#d5dae0";
  }
  if (areDoses) {
    return along(["#e0b040", "#5fb7a0", "#2b72ab", "#1c1450"], group / (groups.length - 1));
  }
  return page.experiment.hasControl && group === 0 ? GREY : PALETTE[group % PALETTE.length];
}
