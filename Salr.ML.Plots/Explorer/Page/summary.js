// The result in words at the top of the page, the list of names, and the notes at its foot.

import { changesAmong, foldText, isFound } from "./abundance.js";
import { colourOf } from "./colours.js";
import { best, features, groups, isDoubtful, page, root, rowsOf, samples } from "./data.js";
import { button, counted, find, html, part, percent } from "./dom.js";
import { saveTable } from "./downloads.js";
import { follow, leavesNamed, select, state, titleOf } from "./state.js";
import { abundanceTable, countsTable, namesTable } from "./tables.js";

/** @import { TreeNode } from "./data.js" */

const HIGHLIGHTS = 8;
const RARE_SHARE = 0.01;

/** @param {TreeNode} node */
function linkTo(node) {
  return button(`cluster ${state.numbers.get(node)}`, () => select(node), { class: "link", title: titleOf(node) });
}

function changesSentence() {
  const { groupColumn, hasControl, rate } = page.experiment;
  const changes = changesAmong();
  const found = changes.filter(isFound);
  if (!hasControl || changes.every(({ p }) => p === null)) {
    return [];
  }
  if (found.length === 0) {
    return [`No cluster's share changes with ${groupColumn}, at ${100 * rate}% false discoveries. `];
  }
  const count = new Set(found.map(({ node }) => node)).size;
  const { node, group, fold } = best(found, (change) => -Number(change.p));
  const lead = html("strong", {}, `${counted(count, "cluster changes", "clusters change")} with ${groupColumn}`);
  return [lead, count > 1 ? ", most clearly " : ": ", linkTo(node), ` (${foldText(fold)} at ${groupColumn} ${groups[group]}). `];
}

function sizesSentence() {
  const [largest, smallest] = [1, -1].map((way) => best(state.clusters, (node) => way * node.rows));
  /** @param {TreeNode} node */
  const sized = (node) => [`${percent(node.rows / root.rows)} (`, linkTo(node), ")"];
  return largest === smallest ? [] : ["Shares run from ", ...sized(largest), " to ", ...sized(smallest), ". "];
}

function stabilitySentence() {
  const doubtful = state.clusters.filter(isDoubtful).length;
  if (state.clusters.length < 2 || root.data.stability === null) {
    return [];
  }
  return [doubtful === 0 ? "All are stable. " : `${doubtful} may not come back in new data, marked “?”. `];
}

function drawSummary() {
  const inSamples = samples.length > 1 ? ` of ${counted(samples.length, "sample")}` : "";
  part("h1").textContent = `${counted(state.clusters.length, "cluster")} in ${counted(root.rows, "row")}${inSamples}`;
  const warnings = counted(page.warnings.length, "warning");
  const toWarnings = button(warnings, () => part("#notes").scrollIntoView(), { class: "link doubt" });
  const sentences = [...changesSentence(), ...sizesSentence(), ...stabilitySentence()];
  part("#finding").replaceChildren(...sentences, page.warnings.length > 0 ? toWarnings : "");
}

/** A button that selects a node or a name. @param {TreeNode | string} subject @param {number} rows */
function chipOf(subject, rows) {
  const text = typeof subject === "string" ? subject : titleOf(subject);
  const chip = button(text, () => select(subject), { "aria-pressed": String(state.selected === subject) });
  const swatch = html("span", { class: "swatch" });
  swatch.style.background = colourOf(subject);
  chip.prepend(swatch);
  chip.append(html("small", {}, percent(rows / root.rows)));
  return chip;
}

/** Until something is selected, the clusters to look at first. A short tree needs no such list. */
function drawHighlights() {
  const hadFocus = part("#highlights").matches(":focus-within");
  const bySize = state.clusters.filter((node) => node.rows > 0).sort((one, other) => other.rows - one.rows);
  const rare = bySize.filter((node) => node.rows < RARE_SHARE * root.rows && node.data.stability !== null && !isDoubtful(node));
  rare.sort((one, other) => Number(other.data.stability) - Number(one.data.stability));
  for (const [id, listed] of Object.entries({ "#largest": bySize, "#rarest": rare })) {
    part(`${id} .chips`).replaceChildren(...listed.slice(0, HIGHLIGHTS).map((node) => chipOf(node, node.rows)));
    part(id).hidden = listed.length === 0;
  }
  part("#highlights").hidden = state.selected !== null || state.clusters.length <= 2 * HIGHLIGHTS;
  if (hadFocus) {
    part("#tree .plot").focus({ preventScroll: true });
  }
}

function drawNames() {
  const named = [...new Set(state.names.values())].map((name) => ({ name, rows: rowsOf(leavesNamed(name)) }));
  const chips = named.sort((one, other) => other.rows - one.rows).map(({ name, rows }) => chipOf(name, rows));
  const focused = [...part("#named").children].findIndex((chip) => chip.matches(":focus"));
  part("#named").replaceChildren(...chips);
  chips[focused]?.focus();
  part("#names").hidden = named.length === 0;
  part("#unkept").hidden = state.isKept;
  find("#save-names", HTMLButtonElement).disabled = namesTable().length < 2;
}

function writeNotes() {
  const { neighbours, kept, keptByComponents } = page.map;
  const sampled =
    root.end < root.rows ? `${counted(root.end, "row")}, with more than their share of rare populations` : "every row";
  const notes = [
    "Counts, shares, means and tests come from all the rows.",
    page.unlabelled > 0 ? `${counted(page.unlabelled, "more row lacks", "more rows lack")} a value, and count nowhere.` : "",
    `The map, histograms and scatter plot draw on ${sampled}.`,
    `The map is a t-SNE. Of a row's ${neighbours} nearest neighbours it keeps ${percent(kept)}, where the first two principal ` +
      `components keep ${percent(keptByComponents)}. Islands' areas, and the gaps between them, mean little.`,
    "Stability, from 0 to 1, is how well a population comes back in other samples of the rows.",
    page.experiment.hasControl
      ? `A change is in colour where it is found at ${100 * page.experiment.rate}% false discoveries.`
      : "",
    features.length < page.allFeatures ? `Of the features, the page holds the ${features.length} that differ most.` : "",
    page.steps.length > 0 ? `Features' values are as they were clustered, after: ${page.steps.join("; ")}.` : "",
  ];
  part("#notes ul").append(
    ...page.warnings.map((warning) => html("li", { class: "doubt" }, warning)),
    ...notes.filter(Boolean).map((note) => html("li", {}, note)),
  );
}

export function startSummary() {
  const files = page.files.length > 2 ? [`${page.files[0]} and ${counted(page.files.length - 1, "more file")}`] : page.files;
  part("#source").textContent = [...files, counted(page.allFeatures, "feature")].join(" · ");
  part("#save-names").addEventListener("click", () => saveTable("names", namesTable()));
  part("#save-counts").addEventListener("click", () => saveTable("counts", countsTable()));
  part("#save-abundance").addEventListener("click", () => saveTable("abundance", abundanceTable()));
  part("#save-abundance").hidden = !page.experiment.hasControl;
  writeNotes();
  follow(["cut", "names"], drawSummary);
  follow(["names", "selection"], drawNames);
  follow(["cut", "names", "selection"], drawHighlights);
  follow(["selection"], () => {
    part("#invitation").hidden = state.selected !== null;
  });
}
