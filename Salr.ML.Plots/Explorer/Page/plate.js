// A population's share in each well of a plate.

import { shareIn } from "./abundance.js";
import { rampKey } from "./charts.js";
import { along, HEAT } from "./colours.js";
import { samples } from "./data.js";
import { drawing, find, html, label, MUTED, part, percent, RULE, svg } from "./dom.js";
import { offerDownloads } from "./downloads.js";
import { sampleTitle } from "./shares.js";

/** @import { Subject } from "./population.js" */

/** The rows and columns of the usual plates. */
const PLATE_SIZES = [
  [8, 12],
  [16, 24],
  [32, 48],
];

const plateMenu = find("#plate-menu", HTMLSelectElement);

/** Each plate's wells, counted from 0. A well that holds several samples starts another picture of its plate. */
export const plates = listPlates();

/** @type {Subject} */
let plated;

function listPlates() {
  /** @type {Map<string, { sample: number, row: number, column: number }[]>} */
  const found = new Map();
  /** @type {Map<string, number>} */
  const repeats = new Map();
  for (const [sample, { plate, well }] of samples.entries()) {
    const [, letters, digits] = /^(A[A-F]|[A-Z])(0?[1-9]|[1-3]\d|4[0-8])$/.exec(well ?? "") ?? [];
    if (letters) {
      const repeat = (repeats.get(`${plate} ${well}`) ?? 0) + 1;
      repeats.set(`${plate} ${well}`, repeat);
      const name = `${plate ?? "plate"}${repeat > 1 ? ` (${repeat})` : ""}`;
      const wells = found.get(name) ?? [];
      wells.push({
        sample,
        row: 26 * (letters.length - 1) + letters.charCodeAt(letters.length - 1) - 65,
        column: Number(digits) - 1,
      });
      found.set(name, wells);
    }
  }
  return found;
}

function showPlate() {
  const frame = part("#plate .plot");
  const { own } = plated;
  const wells = plates.get(plateMenu.value) ?? [];
  const [rows, columns] = PLATE_SIZES.find((size) => wells.every(({ row, column }) => row < size[0] && column < size[1])) ?? [];
  const step = Math.min((frame.clientWidth - 24) / columns, 32);

  // All plates share one scale, so that they can be compared.
  const most = samples.reduce((top, _, sample) => Math.max(top, shareIn(own, sample) || 0), 0);
  const figure = drawing(24 + step * columns, 48 + step * rows, "The population's share in each well");
  const edge = { "text-anchor": "middle", "font-size": 11, fill: MUTED };
  const every = Math.ceil(14 / step);
  for (let column = 0; column < columns; column += every) {
    figure.append(label(String(column + 1), 24 + (column + 0.5) * step, 8, edge));
  }
  for (let row = 0; row < rows; row += every) {
    figure.append(label((row < 26 ? "" : "A") + String.fromCharCode(65 + (row % 26)), 10, 18 + (row + 0.5) * step, edge));
  }

  /** @param {number} row @param {number} column */
  const at = (row, column) => ({ cx: 24 + (column + 0.5) * step, cy: 18 + (row + 0.5) * step });
  for (let well = 0; well < rows * columns; well++) {
    figure.append(svg("circle", { ...at(Math.floor(well / columns), well % columns), r: 1.5, fill: RULE }));
  }
  for (const { sample, row, column } of wells.filter((well) => shareIn(own, well.sample) >= 0)) {
    const look = {
      r: 0.45 * step,
      fill: along(HEAT, shareIn(own, sample) / (most || 1)),
      stroke: "#9aa4ae",
      "stroke-width": 0.6,
    };
    figure.append(svg("circle", { ...at(row, column), ...look }, sampleTitle(own, sample)));
  }
  figure.append(rampKey(HEAT, "0%", percent(most), 24, 36 + step * rows));
  frame.replaceChildren(figure);
}

/** @param {Subject} subject */
export function drawPlate(subject) {
  plated = subject;
  showPlate();
}

export function startPlate() {
  plateMenu.append(...[...plates.keys()].map((name) => html("option", { value: name }, name)));
  plateMenu.hidden = plates.size < 2;
  plateMenu.addEventListener("change", showPlate);
  offerDownloads("plate");
}
