// A population's share in each sample, by group, with the test.

import { changesOf, foldText, groupMembers, groupShare, isFound, sampleRows, shareIn } from "./abundance.js";
import { leftAxis, placeOn } from "./charts.js";
import { best, countIn, groups, page, samples } from "./data.js";
import { counted, drawing, INK, label, MUTED, part, percent, pValue, shortened, svg, textWidth } from "./dom.js";

/** @import { Subject } from "./population.js" */
/** @import { Table } from "./downloads.js" */

const SHARES_HEIGHT = 262;
const SHARES_LEFT = 52;

/** Past these, a figure shows the highest, or an even selection. The CSV has them all. */
const MOST_COLUMNS = 96;
const MOST_DOTS = 2000;

/** @param {Subject} subject */
export function drawShares(subject) {
  const frame = part("#shares .plot");
  const isGrouped = groups.length > 0;
  const all = isGrouped ? [...groups.keys()] : [...samples.keys()];
  const shares = all.map((index) => (isGrouped ? groupShare : shareIn)(subject.own, index) || 0);
  const highest = new Set(all.toSorted((one, other) => shares[other] - shares[one]).slice(0, MOST_COLUMNS));
  const shown = all.filter((index) => highest.has(index) || (isGrouped && index === 0));
  const step = Math.max(isGrouped ? 62 : 14, (frame.clientWidth - SHARES_LEFT) / shown.length);
  const figure = drawing(SHARES_LEFT + step * shown.length, SHARES_HEIGHT, "The population's share in each sample");
  (isGrouped ? plotGroups : plotSamples)(figure, subject, shown, step);
  frame.replaceChildren(figure);
  const cut =
    shown.length < all.length ? ` These are the highest of ${counted(all.length, isGrouped ? "group" : "sample")}.` : "";
  part("#shares .note").textContent = (isGrouped ? groupsNote(subject) : "A bar is one sample.") + cut;
}

/** @param {Subject} subject */
function groupsNote({ node }) {
  const { groupColumn, hasControl } = page.experiment;
  const dots = "A dot is a sample, and a line their mean.";
  if (!hasControl) {
    return `${dots} Add --control to test the groups.`;
  }
  const untested = node ? "this node: with so many groups, only the model's clusters have one" : "merged nodes";
  return node?.data.tests
    ? `${dots} Each ${groupColumn} is tested against ${groups[0]}; p is adjusted over clusters and groups.`
    : `${dots} There is no test of ${untested}.`;
}

/** @param {SVGSVGElement} figure @param {number} most @param {number} base */
function shareAxis(figure, most, base) {
  const scale = { low: 0, high: Math.min(104, 108 * most || 1), start: base, end: 8 };
  figure.append(leftAxis(scale, SHARES_LEFT, Number(figure.getAttribute("width")), "%"));
  return /** @param {number} share */ (share) => placeOn(scale, 100 * share);
}

/** @param {SVGSVGElement} figure @param {Subject} subject @param {number[]} shown @param {number} step */
function plotSamples(figure, { own, colour }, shown, step) {
  const longest = Math.max(...shown.map((sample) => textWidth(samples[sample].name)));
  const isUpright = longest > step - 4;
  const base = SHARES_HEIGHT - (isUpright ? Math.min(100, longest + 10) : 22);
  const heightOfShare = shareAxis(figure, Math.max(...shown.map((sample) => shareIn(own, sample) || 0)), base);
  const width = Math.min(48, 0.75 * step);
  for (const [index, sample] of shown.entries()) {
    const x = SHARES_LEFT + (index + 0.5) * step;
    const y = heightOfShare(shareIn(own, sample) || 0);
    const pose = isUpright ? { "text-anchor": "end", transform: `rotate(-90 ${x} ${base + 5})`, y: base + 5 } : {};
    figure.append(
      svg("rect", { x: x - width / 2, y, width, height: base - y, fill: colour }, sampleTitle(own, sample)),
      label(shortened(samples[sample].name, isUpright ? 92 : step), x, base + 12, { "text-anchor": "middle", ...pose }),
    );
  }
}

/** @param {SVGSVGElement} figure @param {Subject} subject @param {number[]} shown @param {number} step */
function plotGroups(figure, { own, node, colour }, shown, step) {
  const changes = node ? changesOf(node) : [];
  const base = SHARES_HEIGHT - (changes.length > 0 ? 56 : 24);
  const stride = Math.ceil(samples.length / MOST_DOTS);
  const dotted = shown.map((group) => groupMembers[group].filter((_, member) => member % stride === 0));
  const highest = best(dotted.flat(), (sample) => shareIn(own, sample));
  const heightOfShare = shareAxis(figure, highest === undefined ? 0 : shareIn(own, highest), base);
  const reach = Math.min(26, 0.32 * step);
  const centred = { "text-anchor": "middle" };
  for (const [index, group] of shown.entries()) {
    const x = SHARES_LEFT + (index + 0.5) * step;
    const members = dotted[index];
    for (const [member, sample] of members.entries()) {
      const place = { cx: x + reach * 1.6 * ((member + 0.5) / members.length - 0.5), cy: heightOfShare(shareIn(own, sample)) };
      const look = { r: members.length > 30 ? 2 : 4, fill: colour, "fill-opacity": 0.8 };
      figure.append(svg("circle", { ...place, ...look }, sampleTitle(own, sample)));
    }
    if (members.length > 0) {
      const d = `M${x - reach} ${heightOfShare(groupShare(own, group))}h${2 * reach}`;
      figure.append(svg("path", { d, stroke: INK, "stroke-width": 2 }));
    }
    figure.append(label(shortened(groups[group], step - 4, 700), x, base + 14, { ...centred, "font-weight": 700 }));
    const change = changes.find((one) => one.group === group);
    const ink = {
      ...centred,
      fill: change && isFound(change) ? INK : MUTED,
      "font-weight": change && isFound(change) ? 700 : 400,
    };
    const lines = change ? [foldText(change.fold), `p ${pValue(change.adjusted)}`] : [];
    for (const [line, text] of (group === 0 && changes.length > 0 ? ["control"] : lines).entries()) {
      figure.append(label(text, x, base + 31 + 15 * line, ink));
    }
  }
}

/** @param {Subject["own"]} own @param {number} sample */
export function sampleTitle(own, sample) {
  const { name, group } = samples[sample];
  const share = `${percent(shareIn(own, sample) || 0)} of ${counted(sampleRows[sample], "row")}`;
  return svg("title", {}, group < 0 ? `${name}: ${share}` : `${name} (${groups[group]}): ${share}`);
}

/** @param {Subject["own"]} own @returns {Table} */
export function sharesTable(own) {
  return [
    ["sample", "group", "rows", "labelled_rows", "share"],
    ...samples.map((sample, at) => [sample.name, groups[sample.group], countIn(own, sample), sampleRows[at], shareIn(own, at)]),
  ];
}
