// The features that set a population apart, as histograms against its siblings.

import { bottomAxis, placeOn, swatchKey } from "./charts.js";
import { GREY } from "./colours.js";
import { binned } from "./contrast.js";
import { decoded } from "./data.js";
import { drawing, label, MUTED, part, shortened, svg } from "./dom.js";

/** @import { Contrast, Side } from "./contrast.js" */
/** @import { Subject } from "./population.js" */
/** @typedef {{ share: number, from: number, to: number }} Bar The share of a side's rows between two codes. */

const HISTOGRAM_HEIGHT = 136;
const FEWEST_BINS = 14;

/** Empty bins between two that each hold this share of the rows are no accident. */
const TOOTH = 0.02;

/** A gap under this is called no difference. */
const SLIGHT_GAP = 0.2;

/** @param {Subject} subject */
export function drawHistograms(subject) {
  const frame = part("#histograms .plot");
  const width = frame.clientWidth;
  const { contrasts } = subject.comparison;
  const columns = Math.min(Math.max(1, Math.floor(width / 190)), Math.max(2, Math.ceil(contrasts.length / 2)));
  const shown = contrasts.slice(0, 2 * columns);
  const { key, height } = swatchKey(subject.key, 4, 9, width);
  const spoken = `Histograms of ${shown.map(({ feature }) => feature.name).join(", ")}`;
  const figure = drawing(width, height + 6 + Math.ceil(shown.length / columns) * HISTOGRAM_HEIGHT, spoken);
  figure.append(key);
  for (const [index, contrast] of shown.entries()) {
    const panel = histogram(subject, contrast, width / columns);
    const [x, y] = [((index % columns) * width) / columns, height + 6 + Math.floor(index / columns) * HISTOGRAM_HEIGHT];
    panel.setAttribute("transform", `translate(${x} ${y})`);
    figure.append(panel);
  }
  frame.replaceChildren(figure);
}

/**
 * A side of few rows gets few bins. So do values that come in steps, as counts do: finer bins would show a comb, not a shape.
 * @param {Side} side @param {Contrast} contrast
 */
function evenBins(side, { feature, low, high }) {
  for (let count = Math.round(Math.min(44, 2 * Math.sqrt(side.rows.length))); count > FEWEST_BINS; count -= 3) {
    const bins = binned(side, feature, low, high, count);
    if (
      !bins.some((share, bin) => share === 0 && bins[bin - 1] > TOOTH && bins.subarray(bin, bin + 4).some((next) => next > TOOTH))
    ) {
      return bins;
    }
  }
  return binned(side, feature, low, high, FEWEST_BINS);
}

/** @param {Side} side @param {Contrast} contrast @returns {Bar[]} */
function evenBars(side, contrast) {
  const bins = evenBins(side, contrast);
  const width = (contrast.high - contrast.low) / bins.length;
  return Array.from(bins, (share, bin) => ({ share, from: contrast.low + bin * width, to: contrast.low + (bin + 1) * width }));
}

/**
 * The codes that occur in a feature's range, in order, if they are so few that each gets a bar.
 * @param {Side[]} sides @param {Contrast} contrast
 */
function stepsIn(sides, { feature, low, high }) {
  /** @type {Set<number>} */
  const codes = new Set();
  for (const { rows } of sides) {
    for (let i = 0; i < rows.length && codes.size <= FEWEST_BINS; i++) {
      const code = feature.codes[rows[i]];
      if (code >= low && code <= high) {
        codes.add(code);
      }
    }
  }
  return codes.size > FEWEST_BINS ? null : [...codes].sort((one, other) => one - other);
}

/** @param {Side} side @param {Contrast} contrast @param {number[]} steps @returns {Bar[]} */
function barsAtSteps({ rows, weights }, { feature, low, high }, steps) {
  const gaps = steps.slice(1).map((code, before) => code - steps[before]);
  const reach = Math.min(0.035 * (high - low), 0.45 * Math.min(...gaps));
  return steps.map((code) => ({
    share: weights.reduce((total, weight, i) => total + (feature.codes[rows[i]] === code ? weight : 0), 0),
    from: code - reach,
    to: code + reach,
  }));
}

/** @param {Subject} subject @param {Contrast} contrast @param {number} width */
function histogram({ comparison, colour }, contrast, width) {
  const { feature, low, high, gap } = contrast;
  const [top, base] = [24, HISTOGRAM_HEIGHT - 26];
  const scale = { low: decoded(feature, low), high: decoded(feature, high), start: 6, end: width - 16 };

  const steps = stepsIn([comparison.own, comparison.rest], contrast);

  /** Each side is scaled to its own peak. @param {Side} side @param {string} fill */
  const outline = (side, fill) => {
    const bars = steps ? barsAtSteps(side, contrast, steps) : evenBars(side, contrast);
    const peak = Math.max(...bars.map((bar) => bar.share)) || 1;
    /** @param {number} code */
    const across = (code) => placeOn(scale, decoded(feature, code)).toFixed(1);
    const tops = bars.map((bar) => {
      const rise = `V${(base - ((base - top) * bar.share) / peak).toFixed(1)}`;
      return steps ? `H${across(bar.from)}${rise}H${across(bar.to)}V${base}` : `${rise}H${across(bar.to)}`;
    });
    const d = `M${scale.start} ${base}${tops.join("")}V${base}`;
    return svg("path", { d, fill, "fill-opacity": 0.5, stroke: fill, "stroke-width": side === comparison.own ? 1.5 : 0 });
  };
  const title = label(shortened(feature.name, width - 76, 700), scale.start, 10, { "font-weight": 700 });
  const way = gap > 0 ? "higher" : "lower";
  if (comparison.rest.rows.length > 0) {
    title.append(svg("tspan", { dx: 6, fill: MUTED, "font-weight": 400 }, Math.abs(gap) < SLIGHT_GAP ? "alike" : way));
  }
  return svg("g", {}, title, outline(comparison.rest, GREY), outline(comparison.own, colour), bottomAxis(scale, base));
}
