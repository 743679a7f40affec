// Any two columns of a population and its siblings.

import { bottomAxis, Dots, dotRadius, leftAxis, pixelOf, placeOn, smoothScale } from "./charts.js";
import { GREY } from "./colours.js";
import { contrastIn, tellingPair } from "./contrast.js";
import { columnOptions, columns, decoded, MISSING } from "./data.js";
import { drawing, find, html, label, part, shortened } from "./dom.js";
import { offerDownloads } from "./downloads.js";

/** @import { Feature } from "./data.js" */
/** @import { Subject } from "./population.js" */

const SCATTER_HEIGHT = 294;
const LARGEST_DOT = 5.5;
const scatterFrame = part("#scatter .plot");
const scatterCanvas = html("canvas");
const axisMenus = ["#across", "#up"].map((id) => find(id, HTMLSelectElement));

/** @type {Subject} */
let scattered;

/**
 * Rows of the same two values, as counts often have, make one dot that is larger. Those that lack either make none.
 * @param {Int32Array} rows @param {Feature} across @param {Feature} up
 */
function tiesAmong(rows, across, up) {
  /** @type {Map<number, { row: number, count: number }>} */
  const ties = new Map();
  for (const row of rows) {
    const place = (across.codes[row] << 16) | up.codes[row];
    const tie = ties.get(place) ?? { row, count: 0 };
    if (tie.count++ === 0 && across.codes[row] !== MISSING && up.codes[row] !== MISSING) {
      ties.set(place, tie);
    }
  }

  // In order of size, so that the dots' shape seldom changes.
  return [...ties.values()].sort((one, other) => other.count - one.count);
}

/** @param {number} pixelScale */
function plotScatter(pixelScale) {
  const { own, rest } = scattered.comparison;
  const width = scatterFrame.clientWidth;
  const [across, up] = axisMenus.map((menu, axis) => {
    const { feature, low, high } = contrastIn(own, rest, columns[Number(menu.value)]);
    const [start, end] = axis === 0 ? [64, width - 12] : [SCATTER_HEIGHT - 40, 8];
    return { feature, low: decoded(feature, low), high: decoded(feature, high), start, end };
  });

  /** A row beyond an axis piles up at its end, as on a cytometer. @param {typeof across} axis @param {number} row */
  const placeOf = (axis, row) =>
    placeOn(axis, Math.max(axis.low, Math.min(axis.high, decoded(axis.feature, axis.feature.codes[row]))));
  const dots = new Dots(width, SCATTER_HEIGHT, pixelScale);
  for (const side of [rest, own]) {
    const pixel = pixelOf(side === own ? scattered.colour : GREY);
    const radius = Math.min(2.2, dotRadius(side.rows.length, 0.6 * width * SCATTER_HEIGHT));
    for (const { row, count } of tiesAmong(side.rows, across.feature, up.feature)) {
      dots.setRadius(Math.min(LARGEST_DOT, radius * count ** 0.3));
      dots.add(placeOf(across, row), placeOf(up, row), pixel);
    }
  }
  const figure = drawing(width, SCATTER_HEIGHT, `${up.feature.name} against ${across.feature.name}`);
  const middle = (up.start + up.end) / 2;
  const title = { "text-anchor": "middle", "font-weight": 700 };
  figure.append(
    leftAxis(up, across.start, across.end),
    bottomAxis(across, up.start),
    label(shortened(across.feature.name, width - 90, 700), (across.start + across.end) / 2, SCATTER_HEIGHT - 9, title),
    label(shortened(up.feature.name, up.start - up.end, 700), 9, middle, { ...title, transform: `rotate(-90 9 ${middle})` }),
  );
  return { figure, dots };
}

function showScatter() {
  const { figure, dots } = plotScatter(smoothScale(scatterFrame));
  scatterFrame.replaceChildren(figure, dots.showOn(scatterCanvas));
}

/** A new population starts with its most telling pair. @param {Subject} subject */
export function drawScatter(subject) {
  if (subject.comparison !== scattered?.comparison) {
    for (const [axis, { feature }] of tellingPair(subject.comparison).entries()) {
      axisMenus[axis].value = String(feature.index);
    }
  }
  scattered = subject;
  showScatter();
}

export function startScatter() {
  for (const menu of axisMenus) {
    menu.append(...columnOptions());
    menu.addEventListener("change", showScatter);
  }
  offerDownloads("scatter", {
    figure: (scale) => {
      const { figure, dots } = plotScatter(scale);
      figure.append(dots.toImage());
      return figure;
    },
  });
}
