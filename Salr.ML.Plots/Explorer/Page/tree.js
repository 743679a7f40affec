// The tree and heat map's card: the slider, and what clicks and keys do there.

import { changesOf, foldText } from "./abundance.js";
import { features, groups, meanOf, nodes, page, root } from "./data.js";
import { counted, drawing, find, onResize, part, percent, pValue, showTip, svg, within } from "./dom.js";
import { offerDownloads } from "./downloads.js";
import {
  colourBy,
  currentFocus,
  fittedSplits,
  follow,
  select,
  selectNext,
  setCut,
  splits,
  state,
  titleOf,
  toggle,
} from "./state.js";
import { clustersTable } from "./tables.js";
import { drawTreeBody, drawTreeHead, layOutTree } from "./tree-figure.js";

const treeFrame = part("#tree .plot");
const slider = find("#cut", HTMLInputElement);
let treeLayout = layOutTree();

function drawTree() {
  treeLayout = layOutTree(treeFrame.clientWidth, treeFrame.clientHeight);
  const head = drawTreeHead(treeLayout);
  head.setAttribute("aria-hidden", "true");
  treeFrame.replaceChildren(head, drawTreeBody(treeLayout));
  slider.value = String(state.open.size);
  slider.setAttribute("aria-valuetext", counted(state.clusters.length, "cluster"));
  part("#cut-count").textContent = String(state.clusters.length);
  const isFitted = state.open.size === fittedSplits && splits.slice(0, fittedSplits).every((node) => state.open.has(node));
  find("#cut-reset", HTMLButtonElement).disabled = isFitted;
  highlight();
}

/** Marks the selected lines, and returns their places. */
function highlight() {
  const own = new Set(currentFocus()?.own);
  const { line, heat, end } = treeLayout;
  const marked = [...state.clusters.keys()].filter((index) => state.clusters[index].leaves.some((leaf) => own.has(leaf)));
  const bands = marked.map((index) => svg("rect", { x: 0, y: index * line - 0.5, width: end + 3, height: line + 1 }));
  const edges = marked
    .filter((index) => !marked.includes(index - 1))
    .map((first) => {
      const last = marked.find((index) => index >= first && !marked.includes(index + 1)) ?? first;
      return svg("rect", { x: heat - 0.5, y: first * line + 0.5, width: end - heat, height: (last - first + 1) * line - 1 });
    });
  find("#highlight", SVGGElement).replaceChildren(...bands);
  find("#highlight-edge", SVGGElement).replaceChildren(...edges);
  for (const [index, node] of state.clusters.entries()) {
    document.getElementById(`node-${node.id}`)?.setAttribute("aria-selected", String(marked.includes(index)));
  }
  treeFrame.setAttribute("aria-activedescendant", marked.length > 0 ? `node-${state.clusters[marked[0]].id}` : "");
  return marked;
}

function revealSelection() {
  const marked = highlight();
  const { line, head } = treeLayout;
  const room = treeFrame.clientHeight - head - line - 2;
  const isInView = marked.some((index) => index * line >= treeFrame.scrollTop && index * line <= treeFrame.scrollTop + room);
  if (marked.length > 0 && !isInView) {
    treeFrame.scrollTop = marked[0] * line - room / 2;
  }
}

/** @param {MouseEvent} event */
function treeTarget(event) {
  const { line, head, heat, cell, changes, change } = treeLayout;
  const box = treeFrame.getBoundingClientRect();
  const [x, y] = [event.clientX - box.left + treeFrame.scrollLeft, event.clientY - box.top - head];
  const knob = /** @type {Element} */ (event.target).closest("[data-toggle]");
  return {
    knob: knob ? nodes[Number(knob.getAttribute("data-toggle")) - 1] : undefined,
    node: y < 0 ? undefined : state.clusters[Math.floor((y + treeFrame.scrollTop) / line)],
    feature: features[Math.floor((x - heat) / cell)],
    group: Math.floor((x - changes) / change) + 1,
  };
}

/** @param {MouseEvent} event */
function onTreeClick(event) {
  const { knob, node, feature } = treeTarget(event);
  showTip(event, []);
  if (knob) {
    toggle(knob);
  } else if (node) {
    select(node);
  } else if (feature) {
    colourBy(state.colouring === feature ? "cluster" : feature);
  }
}

/** @param {MouseEvent} event @returns {string[]} */
function describeTarget(event) {
  const { knob, node, feature, group } = treeTarget(event);
  if (knob) {
    return [titleOf(knob), state.open.has(knob) ? "Click to close it into one cluster" : "Click to open it"];
  }
  if (!node) {
    return feature ? [feature.name, "Click to colour the map by it"] : [];
  }
  if (feature && node.rows > 0) {
    return [titleOf(node), `mean ${feature.name}: ${within(meanOf(node.leaves, feature), (feature.high - feature.low) / 10)}`];
  }
  const change = changesOf(node).find((own) => own.group === group);
  const detail = change
    ? `${groups[group]}: ${foldText(change.fold)}, adjusted p ${pValue(change.adjusted)}`
    : `${counted(node.rows, "row")}, ${percent(node.rows / root.rows)}`;
  return [titleOf(node), detail];
}

/** @param {KeyboardEvent} event */
function onTreeKey(event) {
  const node = currentFocus()?.node;
  const act = {
    ArrowDown: () => selectNext(1),
    ArrowUp: () => selectNext(-1),
    ArrowRight: () => node?.children[0] && (state.open.has(node) ? select(node.children[0]) : toggle(node, node.children[0])),
    ArrowLeft: () => node && (state.open.has(node) ? toggle(node) : node.parent && toggle(node.parent)),
    Home: () => select(state.clusters[0]),
    End: () => select(state.clusters[state.clusters.length - 1]),
    Enter: () => node && part("#name").focus(),
  }[event.key];
  if (act && !event.altKey) {
    event.preventDefault();
    act();
  }
}

function wholeTree() {
  const body = drawTreeBody(treeLayout);
  body.setAttribute("y", String(treeLayout.head));
  const figure = drawing(treeLayout.end + 4, treeLayout.head + Number(body.getAttribute("height")));
  figure.append(drawTreeHead(treeLayout), body);
  return figure;
}

/** Tells the style what the model's own cut needs. It holds at other cuts, so that the map keeps still. */
function claimRoom() {
  const { style } = part("#views");
  const frameAndBar = 64;
  const roomy = layOutTree(0, Number.MAX_VALUE);
  style.setProperty("--tree-height", `${roomy.head + roomy.line * page.clusters + frameAndBar}px`);
  style.setProperty("--tree-width", `${layOutTree(0, treeFrame.clientHeight).end + 34}px`);
}

export function startTree() {
  claimRoom();
  slider.max = String(splits.length);
  slider.disabled = splits.length === 0;
  slider.addEventListener("input", () => setCut(splits.slice(0, slider.valueAsNumber)));
  part("#cut-reset").textContent = `Back to ${page.clusters}`;
  part("#cut-reset").addEventListener("click", () => {
    slider.focus();
    setCut(splits.slice(0, fittedSplits));
  });
  treeFrame.addEventListener("click", onTreeClick);
  treeFrame.addEventListener("keydown", onTreeKey);
  treeFrame.addEventListener("pointermove", (event) => showTip(event, describeTarget(event)));
  treeFrame.addEventListener("pointerleave", (event) => showTip(event, []));
  offerDownloads("tree", { figure: wholeTree, table: clustersTable });
  follow(["cut", "names"], drawTree);
  follow(["selection"], revealSelection);
  onResize(treeFrame, drawTree);
}
