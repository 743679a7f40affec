// What tells a population from its siblings, judged on the map's rows. Rare leaves have more than their share of those, so
// each row is weighted by the number that it stands for.

import { best, features, MISSING, rowsOf, sum } from "./data.js";

/** @import { Feature, TreeNode } from "./data.js" */
/** @typedef {{ rows: Int32Array, weights: Float64Array }} Side Some rows of the map, whose weights sum to 1. */
/** @typedef {{ feature: Feature, low: number, high: number, gap: number }} Contrast */
/** @typedef {{ own: Side, rest: Side, contrasts: Contrast[] }} Comparison */

/** More rows a side would be slower, and show no more. */
const MOST_COMPARED = 5000;
const FINE_BINS = 1024;
const GRID = 10;

/** A range leaves out this share of either side's rows at each end. */
const RANGE_TAIL = 0.004;

/** @param {TreeNode[]} leaves @returns {Side} */
function sideOf(leaves) {
  const share = Math.min(1, MOST_COMPARED / sum(leaves, (leaf) => leaf.data.mapped));
  const total = rowsOf(leaves);
  /** @type {number[][]} */
  const [rows, weights] = [[], []];
  for (const leaf of leaves) {
    // A leaf's rows come in a random order, so its first few are a fair sample.
    const count = Math.ceil(share * leaf.data.mapped);
    for (let i = 0; i < count; i++) {
      rows.push(leaf.start + i);
      weights.push(leaf.rows / count / total);
    }
  }
  return { rows: Int32Array.from(rows), weights: Float64Array.from(weights) };
}

/**
 * A side's shares in equal bins between two codes. The end bins take those beyond.
 * @param {Side} side @param {Feature} feature @param {number} low @param {number} high @param {number} count
 */
export function binned({ rows, weights }, { codes }, low, high, count) {
  const bins = new Float64Array(count);
  const perCode = count / (high - low);
  for (let i = 0; i < rows.length; i++) {
    const code = codes[rows[i]];
    bins[Math.max(0, Math.min(count - 1, Math.floor((code - low) * perCode)))] += code === MISSING ? 0 : weights[i];
  }
  return bins;
}

/**
 * The codes that span both sides, and the widest gap between their cumulative shares (Kolmogorov and Smirnov's statistic),
 * which is positive if the population is the higher.
 * @param {Side} own @param {Side} rest @param {Feature} feature @returns {Contrast}
 */
export function contrastIn(own, rest, feature) {
  const width = 65536 / FINE_BINS;
  const [ownBins, restBins] = [own, rest].map((side) => binned(side, feature, 0, 65536, FINE_BINS));
  const [ownTotal, restTotal] = [ownBins, restBins].map((bins) => bins.reduce((total, share) => total + share));
  let [ownBelow, restBelow, gap, low, high] = [0, 0, 0, 0, 0];
  for (let bin = 0; bin < FINE_BINS; bin++) {
    low = Math.max(ownBelow, restBelow) <= RANGE_TAIL ? bin * width : low;
    high = Math.max(ownTotal - ownBelow, restTotal - restBelow) > RANGE_TAIL ? (bin + 1) * width : high;
    ownBelow += ownBins[bin];
    restBelow += restBins[bin];
    gap = restTotal && Math.abs(restBelow - ownBelow) > Math.abs(gap) ? restBelow - ownBelow : gap;
  }
  [low, high] = high > low ? [low, high] : [0, MISSING];
  const margin = 0.04 * (high - low);
  return { feature, low: low - margin, high: high + margin, gap };
}

/** The features, the most telling first. @param {TreeNode[]} ownLeaves @param {TreeNode[]} restLeaves @returns {Comparison} */
export function compare(ownLeaves, restLeaves) {
  const [own, rest] = [sideOf(ownLeaves), sideOf(restLeaves)];
  const contrasts = features.map((feature) => contrastIn(own, rest, feature));
  return { own, rest, contrasts: contrasts.sort((one, other) => Math.abs(other.gap) - Math.abs(one.gap)) };
}

/** @param {Side} side @param {Contrast} across @param {Contrast} up */
function gridded({ rows, weights }, across, up) {
  const cells = new Float64Array(GRID * GRID);
  /** @param {Contrast} axis @param {number} row */
  const cellOn = ({ feature, low, high }, row) =>
    Math.max(0, Math.min(GRID - 1, Math.floor(((feature.codes[row] - low) * GRID) / (high - low))));
  for (let i = 0; i < rows.length; i++) {
    cells[cellOn(across, rows[i]) * GRID + cellOn(up, rows[i])] += weights[i];
  }
  return cells;
}

/** The most telling feature, and the one with which the two sides then overlap least. @param {Comparison} comparison */
export function tellingPair({ own, rest, contrasts }) {
  const [first, ...others] = contrasts;
  /** Where the first alone parts them, the other's own gap decides. @param {Contrast} second */
  const parting = (second) => {
    const restCells = gridded(rest, first, second);
    const overlap = gridded(own, first, second).reduce((total, share, cell) => total + Math.min(share, restCells[cell]), 0);
    return 0.1 * Math.abs(second.gap) - overlap;
  };
  return [first, best(others.slice(0, 16), parting) ?? first];
}
