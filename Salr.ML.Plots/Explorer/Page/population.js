// The selected population's page: its name and facts, and its figures.

import { colourOf, GREY } from "./colours.js";
import { compare } from "./contrast.js";
import { columns, isDoubtful, root, rowsOf, samples } from "./data.js";
import { button, counted, find, html, onResize, part, percent } from "./dom.js";
import { offerDownloads } from "./downloads.js";
import { drawHistograms } from "./histograms.js";
import { drawPlate, plates, startPlate } from "./plate.js";
import { drawScatter, startScatter } from "./scatter.js";
import { drawShares, sharesTable } from "./shares.js";
import { currentFocus, follow, leavesNamed, nameOf, populationOf, rename, select, selectNext, state, titleOf } from "./state.js";

/** @import { TreeNode } from "./data.js" */
/** @import { Focus } from "./state.js" */

/**
 * What the figures show.
 * @typedef {object} Subject
 * @property {TreeNode | null} node
 * @property {TreeNode[]} own
 * @property {string} colour
 * @property {import("./contrast.js").Comparison} comparison
 * @property {{ colour: string, name: string }[]} key
 */

const nameField = find("#name", HTMLInputElement);

/** The last comparison, which a new name or width leaves as it is. */
let compared = { selected: state.selected, comparison: compare([], []) };

/** @param {Focus} focus */
function siblingsName({ node }) {
  const siblings = node?.parent?.children.filter((child) => child !== node) ?? [];
  return siblings.length === 1 ? `its sibling, ${titleOf(siblings[0])}` : "all other rows";
}

/** @param {Focus} focus */
function describePopulation({ node, own }) {
  const rows = rowsOf(own);
  const facts = [html("span", {}, `${counted(rows, "row")}, ${percent(rows / root.rows)}`)];
  if (node && node.data.stability !== null) {
    const text = `stability ${node.data.stability.toFixed(2)}`;
    facts.push(
      isDoubtful(node) ? html("span", { class: "doubt" }, `${text}: it may not come back in new data`) : html("span", {}, text),
    );
  }
  const parts = node ? [] : [...state.names.keys()].filter((named) => nameOf(named) === state.selected);
  facts.push(
    html("span", {}, `${node || parts.length === 1 ? "node" : "nodes"} ${node?.id ?? parts.map(({ id }) => id).join(", ")}`),
  );
  const name = node && populationOf(node);
  const whole = name ? rowsOf(leavesNamed(name)) : 0;
  if (node && name && whole > rows) {
    const text = `${state.names.has(node) ? "Merged into" : "Part of"} ${name}, ${percent(whole / root.rows)}`;
    facts.push(button(text, () => select(name), { class: "link" }));
  }
  part("#facts").replaceChildren(...facts);
}

/** @param {Focus} focus @param {string} colour */
function drawHeading(focus, colour) {
  part("#title").textContent = focus.title;
  part("#title-swatch").style.background = colour;
  describePopulation(focus);
  part("#naming").hidden = !focus.node;
  const given = (focus.node && state.names.get(focus.node)) ?? "";
  if (nameField.value.trim() !== given) {
    nameField.value = given;
  }
  const others = new Set([...state.names].filter(([node]) => node !== focus.node).map(([, name]) => name));
  part("#given-names").replaceChildren(...[...others].map((value) => html("option", { value })));
}

function drawPopulation() {
  const focus = currentFocus();
  const hasRows = focus !== null && rowsOf(focus.own) > 0;
  part("#population").hidden = !focus;
  part("#figures").hidden = !hasRows;
  if (!focus || state.selected === null) {
    return;
  }
  const colour = colourOf(state.selected);
  drawHeading(focus, colour);
  if (!hasRows) {
    return;
  }
  if (compared.selected !== state.selected || !focus.node) {
    compared = { selected: state.selected, comparison: compare(focus.own, focus.rest) };
  }
  const key = [{ colour, name: focus.title }, ...(focus.rest.length > 0 ? [{ colour: GREY, name: siblingsName(focus) }] : [])];
  const subject = { ...focus, colour, comparison: compared.comparison, key };
  for (const { id, draw } of figureCards) {
    if (!part(id).hidden) {
      draw(subject);
    }
  }
}

const figureCards = [
  { id: "#histograms", draw: drawHistograms, isShown: true },
  { id: "#scatter", draw: drawScatter, isShown: columns.length > 1 },
  { id: "#shares", draw: drawShares, isShown: samples.length > 1 },
  { id: "#plate", draw: drawPlate, isShown: plates.size > 0 },
];

export function startPopulation() {
  for (const { id, isShown } of figureCards) {
    part(id).hidden = !isShown;
  }
  startScatter();
  startPlate();
  offerDownloads("histograms");
  offerDownloads("shares", { table: () => sharesTable(currentFocus()?.own ?? []) });
  nameField.addEventListener("input", () => {
    const node = currentFocus()?.node;
    if (node) {
      rename(node, nameField.value);
    }
  });
  nameField.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && !event.isComposing) {
      part("#tree .plot").focus({ preventScroll: true });
    }
  });
  part("#previous").addEventListener("click", () => selectNext(-1));
  part("#next").addEventListener("click", () => selectNext(1));
  part("#deselect").addEventListener("click", () => select(null));
  addEventListener("keydown", (event) => event.key === "Escape" && event.target !== nameField && select(null));
  follow(["selection", "names"], drawPopulation);
  onResize(part("#tree"), drawPopulation);
}
