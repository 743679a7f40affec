// The map of the sampled rows.

import { Camera } from "./camera.js";
import { Dots, dotRadius, pixelOf, rampKey, smoothScale, swatchKey } from "./charts.js";
import { along, colourOf, DOT_HEAT, groupColour, hearts, PALETTE } from "./colours.js";
import {
  columnOptions,
  columns,
  decoded,
  groups,
  leafOfRow,
  levelOf,
  MISSING,
  mapX,
  mapY,
  page,
  root,
  sampleOfRow,
  samples,
  sum,
} from "./data.js";
import {
  drawing,
  find,
  html,
  INK,
  label,
  MUTED,
  onResize,
  part,
  percent,
  shortened,
  showTip,
  svg,
  textWidth,
  within,
} from "./dom.js";
import { offerDownloads } from "./downloads.js";
import { colourBy, currentFocus, follow, select, shownFor, state, titleOf } from "./state.js";

/** @import { TreeNode } from "./data.js" */

const MOST_IN_KEY = 20;

/** A label would hide a cluster of a smaller radius, in pixels. */
const SMALL_ISLAND = 7;
const mapFrame = part("#map .plot");
const mapCanvas = find("#map canvas", HTMLCanvasElement);
const colourMenu = find("#colouring", HTMLSelectElement);

/** @param {Uint16Array} places */
const extentOf = (places) => places.reduce((most, place) => Math.max(most, place), 1);
const camera = new Camera(mapFrame, { x: extentOf(mapX), y: extentOf(mapY) }, drawMap);

/** The rows in a scattered order, so that no leaf is always drawn on top. */
const drawingOrder = Int32Array.from(mapX.keys());
for (let i = drawingOrder.length - 1; i > 0; i--) {
  const other = (Math.imul(i, 0x9e3779b1) >>> 8) % (i + 1);
  [drawingOrder[i], drawingOrder[other]] = [drawingOrder[other], drawingOrder[i]];
}

/** The labels now on the map, which can be clicked. @type {{ node: TreeNode, x: number, y: number, width: number }[]} */
let mapLabels = [];

/** Some colours, and which of them each row takes. @returns {[string[], (row: number) => number]} */
function rowColours() {
  const { colouring } = state;
  switch (colouring) {
    case "cluster":
      return [state.clusters.flatMap((node) => Array(node.leaves.length).fill(colourOf(node))), (row) => leafOfRow[row]];
    case "sample":
      return [PALETTE, (row) => sampleOfRow[row] % PALETTE.length];
    case "group":
      return [[-1, ...groups.keys()].map(groupColour), (row) => samples[sampleOfRow[row]].group + 1];
    default:
      return [
        [...Array.from({ length: 64 }, (_, step) => along(DOT_HEAT, step / 63)), groupColour(-1)],
        (row) =>
          colouring.codes[row] === MISSING ? 64 : Math.round(63 * levelOf(colouring, decoded(colouring, colouring.codes[row]))),
      ];
  }
}

/** Draws some leaves' rows, mixed with some white. @param {Dots} dots @param {TreeNode[]} leaves @param {number} white */
function addRows(dots, leaves, white) {
  const { scale, left, top } = camera.view();
  const [colours, colourOfRow] = rowColours();
  const pixels = Uint32Array.from(colours, (colour) => pixelOf(colour, white));
  const isDrawn = new Uint8Array(root.leaves.length);
  for (const leaf of leaves) {
    isDrawn[leaf.place] = 1;
  }
  for (let i = 0; i < drawingOrder.length; i++) {
    const row = drawingOrder[i];
    if (isDrawn[leafOfRow[row]]) {
      dots.add(mapX[row] * scale + left, mapY[row] * scale + top, pixels[colourOfRow(row)]);
    }
  }
}

/** Every row faded, and what that was drawn for. A new selection is drawn over it, which saves most of the work. */
let faded = { key: "", pixels: new Uint32Array() };

/** @param {number} pixelScale */
function mapDots(pixelScale) {
  const [width, height] = [mapFrame.clientWidth, mapFrame.clientHeight];
  const dots = new Dots(width, height, pixelScale);
  const radius = dotRadius(root.end, width * height * camera.zoom ** 1.5);
  const own = currentFocus()?.own;
  dots.setRadius(radius);
  if (own) {
    const key = JSON.stringify([width, height, pixelScale, camera.view(), colourMenu.value, rowColours()[0]]);
    if (faded.key === key) {
      dots.pixels.set(faded.pixels);
    } else {
      addRows(dots, root.leaves, 0.72);
      faded = { key, pixels: dots.pixels.slice() };
    }

    // A few rows need large dots, or they would be lost.
    dots.setRadius(Math.max(radius + 0.3, Math.min(2.5, 25 / Math.sqrt(sum(own, (leaf) => leaf.data.mapped)))));
  }
  addRows(dots, own ?? root.leaves, 0);
  return dots;
}

/** Each cluster's number, and any name that it was given. One that finds no room shows on zooming in. */
function placeLabels() {
  const { scale, left, top } = camera.view();
  const own = new Set(currentFocus()?.own);
  /** @param {TreeNode} node */
  const isSelected = (node) => own.has(node.leaves[0]);
  const layer = svg("g", { "text-anchor": "middle", "font-weight": 700, stroke: "#fff", "stroke-width": 3.5 });
  mapLabels = [];
  for (const node of state.clusters.toSorted((a, b) => Number(isSelected(b)) - Number(isSelected(a)) || b.rows - a.rows)) {
    const heart = hearts.get(node);
    const [x, y] = heart ? [heart.x * scale + left, heart.y * scale + top] : [-1, -1];
    if (x < 0 || y < 0 || x > mapFrame.clientWidth || y > mapFrame.clientHeight - camera.foot) {
      continue;
    }
    const number = String(state.numbers.get(node));
    const texts = state.names.has(node) ? [shortened(`${number} ${state.names.get(node)}`, 130, 700), number] : [number];
    const wouldHide = Number(heart?.radius) * scale < SMALL_ISLAND;
    const spot = texts.flatMap((text) => spotsFor(text, x, y, wouldHide)).find(isFree);
    if (spot) {
      mapLabels.push({ node, ...spot });
      const fill = own.size === 0 || isSelected(node) ? INK : MUTED;
      layer.append(label(spot.text, spot.x, spot.y, { fill, "paint-order": "stroke", "stroke-linejoin": "round" }));
    }
  }
  return layer;
}

/** @param {string} text @param {number} x @param {number} y @param {boolean} wouldHide Whether to keep off the place itself. */
function spotsFor(text, x, y, wouldHide) {
  const width = textWidth(text, 700) + 3;
  return (wouldHide ? [-10, 10, -14, 14] : [0, -7, 7, -13, 13]).flatMap((down) =>
    [0, -9, 9].map((across) => {
      const held = Math.max(width / 2, Math.min(mapFrame.clientWidth - width / 2, x + across));
      return { text, width, x: held, y: y + down };
    }),
  );
}

/** @param {{ x: number, y: number, width: number }} spot */
function isFree(spot) {
  return mapLabels.every(
    (other) => Math.abs(other.x - spot.x) > (other.width + spot.width) / 2 || Math.abs(other.y - spot.y) > 12,
  );
}

function mapKey() {
  const { colouring } = state;
  if (colouring === "cluster") {
    return { key: svg("g"), height: 0 };
  }
  if (typeof colouring !== "string") {
    const { name, low, high } = colouring;
    const start = `${shortened(name, 160)}:  ${within(low, high - low)}`;
    return { key: rampKey(DOT_HEAT, start, within(high, high - low), 10, 12), height: 16 };
  }
  const entries =
    colouring === "group"
      ? groups.map((name, group) => ({ name, colour: groupColour(group) }))
      : samples.map(({ name }, sample) => ({ name, colour: PALETTE[sample % PALETTE.length] }));
  const more = entries.length > MOST_IN_KEY ? [{ name: "and more: point at a dot", colour: "none" }] : [];
  return swatchKey([...entries.slice(0, MOST_IN_KEY), ...more], 10, 12, mapFrame.clientWidth - 20);
}

function mapOverlay() {
  const [width, height] = [mapFrame.clientWidth, mapFrame.clientHeight];
  const { key, height: keyHeight } = mapKey();
  camera.foot = keyHeight && keyHeight + 8;
  const backing = svg("rect", { width, height: camera.foot, fill: "#fff" });
  const overlay = drawing(width, height, "A map of the sampled rows, on which like rows lie together");
  overlay.append(placeLabels(), svg("g", { transform: `translate(0 ${height - camera.foot})` }, backing, key));
  return overlay;
}

function drawMap() {
  const { colouring } = state;
  colourMenu.value = String(typeof colouring === "string" ? colouring : colouring.index);
  const overlay = mapOverlay();
  mapFrame.replaceChildren(mapDots(smoothScale(mapFrame)).showOn(mapCanvas), overlay);
  mapFrame.classList.toggle("zoomed", camera.zoom > 1);
}

/** The row nearest to the pointer, and its cluster or that of the label under the pointer. @param {MouseEvent} event */
function pointedAt(event) {
  const box = mapFrame.getBoundingClientRect();
  const [x, y] = [event.clientX - box.left, event.clientY - box.top];
  const { scale, left, top } = camera.view();
  let [row, least] = [-1, 12 ** 2];
  for (let other = 0; other < root.end; other++) {
    const distance = (mapX[other] * scale + left - x) ** 2 + (mapY[other] * scale + top - y) ** 2;
    if (distance < least) {
      [row, least] = [other, distance];
    }
  }
  const labelled = mapLabels.find((own) => Math.abs(own.x - x) < own.width / 2 && Math.abs(own.y - y) < 7)?.node;
  return labelled || row < 0 ? { node: labelled, row: -1 } : { node: shownFor(root.leaves[leafOfRow[row]]), row };
}

/** @param {MouseEvent} event */
function describeDot(event) {
  const { node, row } = pointedAt(event);
  const lines = node && event.buttons === 0 ? [titleOf(node), `${percent(node.rows / root.rows)} of rows`] : [];
  const { colouring } = state;
  if (lines.length > 0 && row >= 0 && samples.length > 1) {
    const { name, group } = samples[sampleOfRow[row]];
    lines.push(group < 0 ? name : `${name}, ${page.experiment.groupColumn} ${groups[group]}`);
  }
  if (lines.length > 0 && row >= 0 && typeof colouring !== "string") {
    const code = colouring.codes[row];
    lines.push(
      `${colouring.name}: ${code === MISSING ? "none" : within(decoded(colouring, code), colouring.high - colouring.low)}`,
    );
  }
  showTip(event, lines);
}

export function startMap() {
  const kinds = /** @type {const} */ (["cluster", "sample", "group"]);
  const offered = kinds.filter((_, kind) => [true, samples.length > 1, groups.length > 0][kind]);
  colourMenu.append(
    ...offered.map((value) => html("option", { value }, value === "group" ? `group (${page.experiment.groupColumn})` : value)),
    ...columnOptions(),
  );
  colourMenu.addEventListener("change", () => {
    colourBy(kinds.find((kind) => kind === colourMenu.value) ?? columns[Number(colourMenu.value)]);
  });
  mapFrame.addEventListener("click", (event) => camera.isDragged || select(pointedAt(event).node ?? null));
  mapFrame.addEventListener("pointermove", describeDot);
  mapFrame.addEventListener("pointerleave", (event) => showTip(event, []));
  part("#zoom-in").addEventListener("click", () => camera.zoomBy(1.5));
  part("#zoom-out").addEventListener("click", () => camera.zoomBy(1 / 1.5));
  part("#zoom-all").addEventListener("click", () => camera.zoomBy(0));
  offerDownloads("map", {
    figure: (scale) => {
      const figure = mapOverlay();
      figure.prepend(mapDots(scale).toImage());
      return figure;
    },
  });
  follow(["cut", "selection", "names", "colouring"], drawMap);
  onResize(mapFrame, drawMap);
}
