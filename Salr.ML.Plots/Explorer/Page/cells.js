// Pictures of typical nuclei: the selection's, or a few of every cluster.

import { channelsOf, colourOf } from "./colours.js";
import { best, bytesOf, page } from "./data.js";
import { contextOf, drawing, find, html, label, MUTED, onResize, part, setAttributes, shortened, svg, within } from "./dom.js";
import { offerDownloads } from "./downloads.js";
import { currentFocus, follow, select, state, titleOf } from "./state.js";

/** @import { TreeNode } from "./data.js" */
/** @import { CellData, GalleryData } from "./types.js" */

/** The nuclear stain is blue and the next channel yellow, which add up to white and stay apart for any eye. */
const STAINS = ["#4486ff", "#ffd21f", "#ff3df2", "#2fffd0", "#ff6a2b", "#ffffff"];
const LIGHTS = ["#ff0000", "#00ff00", "#0000ff"];
const TILE = 84;

const cellsFrame = part("#cells .plot");
const brightness = find("#brightness", HTMLInputElement);
const outlines = find("#outlines", HTMLInputElement);

/** @type {HTMLInputElement[]} */
const channelBoxes = [];

/** Pictures made with the present settings. @type {Map<CellData, string>} */
const pictures = new Map();

/** @param {GalleryData} gallery @param {number} channel */
function stainOf(gallery, channel) {
  return (gallery.isColor ? LIGHTS[channel] : undefined) ?? STAINS[channel % STAINS.length];
}

/** One channel alone is shown in grey. @param {GalleryData} gallery @param {CellData} cell */
function pictureOf(gallery, cell) {
  const { side } = gallery;
  const levels = bytesOf(cell.pixels);
  const image = new ImageData(side, side);
  const shown = [...channelBoxes.keys()].filter((channel) => channelBoxes[channel].checked);
  const stains = shown.map((channel) => channelsOf(shown.length === 1 ? "#ffffff" : stainOf(gallery, channel)));
  const gain = 2 ** brightness.valueAsNumber;
  for (let pixel = 0; pixel < side * side; pixel++) {
    for (let i = 0; i < shown.length; i++) {
      const level = Math.min(1, gain * (levels[shown[i] * side * side + pixel] / 255) ** 2);
      for (let light = 0; light < 3; light++) {
        image.data[4 * pixel + light] += level * stains[i][light];
      }
    }
    image.data[4 * pixel + 3] = 255;
  }
  const canvas = html("canvas", { width: side, height: side });
  contextOf(canvas).putImageData(image, 0, 0);
  return canvas.toDataURL();
}

/** @param {GalleryData} gallery @param {CellData} cell @param {number} x @param {number} y */
function tileOf(gallery, cell, x, y) {
  const href = pictures.get(cell) ?? pictureOf(gallery, cell);
  pictures.set(cell, href);
  const span = gallery.side * gallery.binning;
  const scale = (TILE - 2) / span;
  const line = { d: outlines.checked ? cell.outline : "", stroke: "#fff", "stroke-opacity": 0.75, "stroke-width": 0.8 / scale };
  return svg(
    "g",
    { transform: `translate(${x} ${y}) scale(${scale})` },
    svg("title", {}, `${cell.image}, x ${cell.x}, y ${cell.y}`),
    svg("image", { href, width: span, height: span }),
    svg("path", line),
  );
}

/**
 * Some leaves' most typical nuclei, each leaf in proportion to its rows.
 * @param {GalleryData} gallery @param {TreeNode[]} leaves @param {number} count
 */
function typicalOf(gallery, leaves, count) {
  const queues = leaves.map((leaf) => ({ leaf, taken: 0, cells: gallery.cells.filter((cell) => cell.leaf === leaf.id) }));
  const chosen = [];
  while (chosen.length < count) {
    const open = queues.filter((queue) => queue.taken < queue.cells.length);
    if (open.length === 0) {
      break;
    }
    const next = best(open, (queue) => queue.leaf.rows / (queue.taken + 0.5));
    chosen.push(next.cells[next.taken++]);
  }
  return chosen;
}

/** @param {GalleryData} gallery @param {SVGSVGElement} figure @param {TreeNode[]} leaves @param {number} columns */
function showSelected(gallery, figure, leaves, columns) {
  const cells = typicalOf(gallery, leaves, columns * (columns < 14 ? 2 : 1));
  figure.append(...cells.map((cell, i) => tileOf(gallery, cell, (i % columns) * TILE, Math.floor(i / columns) * TILE)));
  if (cells.length === 0) {
    figure.append(label("The page holds no picture of this population.", 0, 12, { fill: MUTED }));
  }
  return Math.max(24, Math.ceil(cells.length / columns) * TILE);
}

/** @param {GalleryData} gallery @param {SVGSVGElement} figure @param {number} width */
function showClusters(gallery, figure, width) {
  const lines = Math.ceil(state.clusters.length / Math.max(1, Math.floor(width / (3 * TILE + 10))));
  const across = Math.ceil(state.clusters.length / lines);
  const each = Math.max(1, Math.floor((width / across - 10) / TILE));
  for (const [index, node] of state.clusters.entries()) {
    const strip = svg(
      "g",
      {
        class: "strip",
        transform: `translate(${((index % across) * width) / across} ${Math.floor(index / across) * (TILE + 28)})`,
      },
      svg("rect", { y: 5, width: 10, height: 10, rx: 2, fill: colourOf(node) }),
      label(shortened(titleOf(node), each * TILE - 20), 15, 10),
      ...typicalOf(gallery, node.leaves, each).map((cell, i) => tileOf(gallery, cell, i * TILE, 21)),
    );
    strip.addEventListener("click", () => select(node));
    figure.append(strip);
  }
  return Math.ceil(state.clusters.length / across) * (TILE + 28);
}

/** @param {GalleryData} gallery */
function drawCells(gallery) {
  const width = cellsFrame.clientWidth;
  const own = currentFocus()?.own;
  const figure = drawing(width, 0, "Typical nuclei");
  const height = own ? showSelected(gallery, figure, own, Math.floor(width / TILE)) : showClusters(gallery, figure, width);
  setAttributes(figure, { height });
  cellsFrame.replaceChildren(figure);
  const scales = gallery.channels.map(({ name, low, high }) => {
    const top = low + (high - low) / 2 ** brightness.valueAsNumber;
    return `${name} ${within(low, (high - low) / 10)} to ${within(top, (high - low) / 10)}`;
  });
  part("#cells .note").textContent =
    `Every picture is ${gallery.side * gallery.binning} pixels wide and has the same scales: ${scales.join(", ")}.`;
}

export function startCells() {
  const { gallery } = page;
  if (!gallery) {
    return;
  }
  part("#cells").hidden = false;
  for (const [channel, { name }] of gallery.channels.entries()) {
    const swatch = html("span", { class: "swatch" });
    swatch.style.background = stainOf(gallery, channel);
    channelBoxes.push(html("input", { type: "checkbox", checked: "" }));
    part("#channels").append(html("label", {}, channelBoxes[channel], swatch, name));
  }
  part("#channels").hidden = gallery.channels.length < 2;
  part("#cells .controls").addEventListener("input", () => {
    pictures.clear();
    drawCells(gallery);
  });
  offerDownloads("cells");
  follow(["cut", "selection", "names"], () => drawCells(gallery));
  onResize(cellsFrame, () => drawCells(gallery));
}
