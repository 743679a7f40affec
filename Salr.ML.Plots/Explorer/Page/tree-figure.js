// Draws the clusters as lines of one table: the tree, names, sizes, stability, changes and the heat map.

import { changesAmong, foldText, isFound } from "./abundance.js";
import { rampKey } from "./charts.js";
import { along, colourOf, FOLD, HEAT } from "./colours.js";
import { features, groups, isDoubtful, levelOf, meanOf, page, root } from "./data.js";
import { drawing, halved, INK, label, MUTED, percent, RULE, shortened, svg, textWidth, within } from "./dom.js";
import { nameOf, state } from "./state.js";

/** @import { TreeNode } from "./data.js" */
/** @typedef {ReturnType<typeof layOutTree>} TreeLayout */

const WARNING = "#b3400b";
const MOST_GROUP_COLUMNS = 8;
const LEAST_CELL = 11;
const TALLEST_LINE = 52;

/** A cluster's line of this height has room for its name on two. */
const TWO_LINES = 30;

/** A fold change's colour is fullest at this logarithm. */
const FULLEST_FOLD = 3;

/** The groups whose changes get a column. */
export const changedGroups = page.experiment.hasControl && groups.length <= MOST_GROUP_COLUMNS + 1 ? groups.slice(1) : [];

/** The steps from a node down to its farthest cluster. @param {TreeNode} node @returns {number} */
function heightOf(node) {
  return state.open.has(node) ? 1 + Math.max(...node.children.map(heightOf)) : 0;
}

/** @param {number} value @param {number} least @param {number} most */
function between(value, least, most) {
  return Math.floor(Math.max(least, Math.min(most, value)));
}

/** The width that shows some names whole, up to a limit. @param {string[]} names */
function widthOfNames(names) {
  return between(Math.max(...names.map((name) => textWidth(name))) + 10, 90, 230);
}

/**
 * Where each column starts, and the sizes of cells, to fill a frame. Where it is too small the labels stay readable,
 * and the frame scrolls.
 */
export function layOutTree(width = 0, height = 0) {
  const featureWidth = Math.max(...features.map((feature) => textWidth(feature.name)));
  const tallHead = between(featureWidth + 12, 48, 140);
  const branch = between(90 / heightOf(root), 5, 14);
  const tips = 12 + branch * heightOf(root);
  const name = tips + 50;
  const change = 44;
  const sizes = 130;
  const room = width - name - sizes - changedGroups.length * change - 10;
  const names = state.clusters.map(nameOf);
  const wraps = (height - tallHead - 4) / names.length >= TWO_LINES;
  const leastName = widthOfNames(wraps ? names.flatMap(halved) : names);
  const wholeName = Math.max(...names.map((text) => textWidth(text, 600))) + 10;
  const nameWidth = between(Math.min(wholeName, room - 2 * LEAST_CELL * features.length), leastName, 400);
  const cell = between((room - nameWidth) / features.length, LEAST_CELL, 72);
  const size = name + nameWidth;
  const changes = size + sizes;
  const heat = changes + changedGroups.length * change + 6;
  const isUpright = featureWidth > cell - 4;
  const head = isUpright ? tallHead : 48;
  const line = between((height - head - 4) / names.length, 16, TALLEST_LINE);
  const end = heat + cell * features.length;
  return { branch, tips, name, size, changes, change, heat, cell, end, head, isUpright, line };
}

/** @param {TreeLayout} at */
export function drawTreeHead(at) {
  const head = drawing(at.end + 4, at.head);
  const y = at.head - 10;
  const muted = { fill: MUTED, "text-anchor": "end" };
  head.append(
    rampKey(HEAT, "mean: low", "high", 10, 12),
    label("cluster", at.tips + 14, y, { fill: MUTED }),
    label("share", at.size + 66, y, muted),
    label("stability", at.size + 126, y, muted),
    svg("path", { d: `M0 ${at.head - 0.5}H${at.end}`, stroke: RULE }),
  );
  for (const [index, group] of changedGroups.entries()) {
    const x = at.changes + (index + 0.5) * at.change;
    head.append(label(shortened(group, at.change), x, y, { "text-anchor": "middle" }));
  }
  if (changedGroups.length > 0) {
    const title = shortened(`${page.experiment.groupColumn}, against ${groups[0]}`, at.heat - at.size - 8);
    const isNarrow = textWidth(title) > at.heat - at.changes;
    const x = isNarrow ? at.heat - 6 : (at.changes + at.heat - 6) / 2;
    head.append(label(title, x, y - 16, { fill: MUTED, "text-anchor": isNarrow ? "end" : "middle" }));
  }
  for (const { name, index } of features) {
    const x = at.heat + (index + 0.5) * at.cell;
    const pose = at.isUpright ? { transform: `rotate(-90 ${x} ${y + 5})`, y: y + 5 } : { "text-anchor": "middle" };
    const text = shortened(name, at.isUpright ? at.head - 10 : at.cell);
    head.append(label(text, x, y, { ...pose, "data-feature": index, "font-size": Math.min(12, at.cell - 0.5) }));
  }
  return head;
}

/** @param {TreeLayout} at */
export function drawTreeBody(at) {
  const body = drawing(at.end + 4, at.line * state.clusters.length + 2);
  const largest = Math.max(...state.clusters.map((node) => node.rows));
  const lines = new Map(state.clusters.map((node, index) => [node, drawLine(node, at, index, largest)]));
  for (const change of changedGroups.length > 0 ? changesAmong() : []) {
    const fill = isFound(change) ? along(FOLD, 0.5 + change.fold / FULLEST_FOLD / 2) : "#f5f5f5";
    const strong = Math.abs(change.fold) > 0.75 * FULLEST_FOLD ? "#fff" : INK;
    const ink = isFound(change) ? { fill: strong, "font-weight": 700 } : { fill: MUTED };
    const x = at.changes + (change.group - 1) * at.change;
    lines
      .get(change.node)
      ?.append(cellAt(x, at.change, at.line, fill), cellText(foldText(change.fold), x, at.change, at.line, ink));
  }
  const branches = svg("g", { "aria-hidden": "true" });
  drawBranches(root, at, branches);
  const [under, over] = ["highlight", "highlight-edge"].map((id) => svg("g", { id, class: "screen-only" }));
  body.append(under, ...drawHeat(at), ...lines.values(), branches, over);
  return body;
}

/** @param {number} x @param {number} width @param {number} height @param {string} fill */
function cellAt(x, width, height, fill) {
  return svg("rect", { x, y: 0.5, width: width - 1, height: height - 1, fill });
}

/** @param {string} text @param {number} x @param {number} width @param {number} height @param {object} ink */
function cellText(text, x, width, height, ink) {
  return label(text, x + width / 2, height / 2, { "text-anchor": "middle", "font-size": 11, ...ink });
}

/** @param {TreeNode} node @param {TreeLayout} at */
function nameLabels(node, at) {
  const weight = state.names.has(node) ? 600 : 400;
  const width = at.size - at.name - 6;
  const texts = at.line >= TWO_LINES && textWidth(nameOf(node), weight) > width ? halved(nameOf(node)) : [nameOf(node)];
  return texts.map((text, index) =>
    label(shortened(text, width, weight), at.name, at.line / 2 + 14 * index - 7 * (texts.length - 1), { "font-weight": weight }),
  );
}

/** @param {TreeNode} node @param {TreeLayout} at @param {number} index @param {number} largest */
function drawLine(node, at, index, largest) {
  const y = at.line / 2;
  const stability = node.data.stability?.toFixed(2) ?? "–";
  const share = percent(node.rows / root.rows);
  const doubt = isDoubtful(node) ? { fill: WARNING, "font-weight": 700 } : { fill: MUTED };
  const spoken = `${state.numbers.get(node)}, ${nameOf(node)}, ${share}, stability ${stability}`;
  const line = svg(
    "g",
    { id: `node-${node.id}`, role: "option", "aria-label": spoken, transform: `translate(0 ${index * at.line})` },
    svg("rect", { x: at.tips + 11, y: y - 5, width: 10, height: 10, rx: 2, fill: colourOf(node) }),
    label(String(state.numbers.get(node)), at.name - 6, y, { "text-anchor": "end", "font-weight": 700 }),
    ...nameLabels(node, at),
    svg("rect", { x: at.size, y: y - 6, width: Math.max(1, (70 * node.rows) / largest), height: 12, fill: "#c9d6e2" }),
    label(share, at.size + 66, y, { "text-anchor": "end" }),
    label(isDoubtful(node) ? `? ${stability}` : stability, at.size + 122, y, { "text-anchor": "end", ...doubt }),
  );
  for (const feature of node.rows > 0 && at.cell >= 36 ? features : []) {
    const mean = meanOf(node.leaves, feature);
    const text = within(mean, feature.high - feature.low);
    if (textWidth(text) < at.cell - 2) {
      const fill = levelOf(feature, mean) > 0.62 ? "#fff" : INK;
      line.append(cellText(text, at.heat + feature.index * at.cell, at.cell, at.line, { fill }));
    }
  }
  return line;
}

/** The cells of one shade are one path: thousands of shapes would make typing and cutting slow. @param {TreeLayout} at */
function drawHeat(at) {
  const shades = Array.from({ length: 64 }, () => "");
  for (const [index, node] of state.clusters.entries()) {
    for (const feature of node.rows > 0 ? features : []) {
      const shade = Math.round(levelOf(feature, meanOf(node.leaves, feature)) * (shades.length - 1));
      shades[shade] +=
        `M${at.heat + feature.index * at.cell} ${index * at.line + 0.5}h${at.cell - 1}v${at.line - 1}h${1 - at.cell}z`;
    }
  }
  return shades.map((d, shade) => svg("path", { d, fill: along(HEAT, shade / (shades.length - 1)) }));
}

/**
 * Draws the tree under a node, and returns the node's place.
 * @param {TreeNode} node @param {TreeLayout} at @param {SVGGElement} layer
 */
function drawBranches(node, at, layer) {
  const x = at.tips - at.branch * heightOf(node);
  let y = (state.clusters.indexOf(node) + 0.5) * at.line;
  if (state.open.has(node)) {
    const ends = node.children.map((child) => drawBranches(child, at, layer));
    const [first, last] = [ends[0].y, ends[ends.length - 1].y];
    const d = `M${x} ${first}V${last}${ends.map((end) => `M${x} ${end.y}H${end.x}`).join("")}`;
    layer.prepend(svg("path", { d, stroke: "#7d8894", fill: "none", "stroke-linecap": "square" }));
    y = (first + last) / 2;
  }
  if (node.children.length > 0) {
    const isOpen = state.open.has(node);
    const sign = isOpen ? `M${x - 2} ${y}h4` : `M${x - 3} ${y}h6M${x} ${y - 3}v6`;
    const knob = svg("circle", { cx: x, cy: y, r: isOpen ? 4 : 5.5, fill: "#fff", stroke: "#7d8894" });
    const target = svg("circle", { cx: x, cy: y, r: 7, fill: "transparent" });
    layer.append(svg("g", { class: "screen-only", "data-toggle": node.id }, knob, svg("path", { d: sign, stroke: INK }), target));
  }
  return { x, y };
}
