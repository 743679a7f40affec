// Saves figures and tables from the page itself, with no request.

import { button, contextOf, part, svg } from "./dom.js";

/** @typedef {(string | number | null | undefined)[][]} Table Its first line is the header. */

/** A PNG has this many pixels to one of the page's, unless that would be more than a browser can draw. */
const PNG_SCALE = 3;
const LONGEST_PNG = 8000;

/** @param {string} name @param {Blob} contents */
function save(name, contents) {
  const link = document.createElement("a");
  link.download = name;
  link.href = URL.createObjectURL(contents);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Text that a spreadsheet would run gets an apostrophe, which --names takes off again. @param {Table[0][0]} cell */
function csvCell(cell) {
  if (typeof cell !== "string") {
    return Number.isFinite(cell) ? String(cell) : "";
  }
  const text = /^\s*[=+\-@]/.test(cell) && !Number.isFinite(Number(cell)) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** @param {string} name @param {Table} table */
export function saveTable(name, table) {
  const text = table.map((line) => `${line.map(csvCell).join(",")}\n`).join("");

  // Excel needs the mark to read UTF-8, and some other programs trip on it, so plain text goes without.
  save(`${name}.csv`, new Blob([/[^\n -~]/.test(text) ? "\ufeff" : "", text], { type: "text/csv" }));
}

/** @param {SVGSVGElement} figure */
function svgText(figure) {
  const copy = /** @type {SVGSVGElement} */ (figure.cloneNode(true));
  copy.setAttribute("viewBox", `0 0 ${figure.getAttribute("width")} ${figure.getAttribute("height")}`);
  copy.prepend(svg("rect", { width: "100%", height: "100%", fill: "#fff" }));
  for (const control of copy.querySelectorAll(".screen-only")) {
    control.remove();
  }
  return new XMLSerializer().serializeToString(copy);
}

/** @param {string} name @param {SVGSVGElement} figure */
async function savePng(name, figure) {
  const image = new Image();
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svgText(figure))}`;
  await image.decode();
  const scale = Math.min(PNG_SCALE, LONGEST_PNG / Math.max(image.width, image.height));
  const canvas = Object.assign(document.createElement("canvas"), { width: image.width * scale, height: image.height * scale });
  contextOf(canvas).drawImage(image, 0, 0, canvas.width, canvas.height);
  canvas.toBlob((png) => png && save(`${name}.png`, png));
}

/**
 * Gives a card its download buttons. The files are named after its id.
 * @param {string} id
 * @param {{ figure?: (scale: number) => SVGSVGElement, table?: () => Table }} offers By default, the figure that it shows.
 */
export function offerDownloads(id, offers = {}) {
  const figure = offers.figure ?? (() => /** @type {SVGSVGElement} */ (document.querySelector(`#${id} .plot > svg`)));
  const { table } = offers;
  /** @param {string} format @param {() => void} act */
  const offer = (format, act) => button(format, act, { "aria-label": `Download ${id} as ${format}` });
  part(`#${id} .downloads`).append(
    offer("PNG", () => savePng(id, figure(PNG_SCALE))),
    offer("SVG", () => save(`${id}.svg`, new Blob([svgText(figure(PNG_SCALE))], { type: "image/svg+xml" }))),
    ...(table ? [offer("CSV", () => saveTable(id, table()))] : []),
  );
}
