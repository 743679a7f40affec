// Elements and words. Users' text enters the page only as text nodes and attribute values, never as markup.

/** @typedef {Record<string, string | number | undefined>} Attributes */

export const INK = "#1d2329";
export const MUTED = "#5b6672";
export const RULE = "#d5dae0";
const FONT = 'system-ui, "Segoe UI", Lato, "Helvetica Neue", Arial, sans-serif';
const ruler = contextOf(document.createElement("canvas"));

/**
 * @template {Element} T
 * @param {T} element @param {Attributes} attributes @param {(Node | string)[]} children
 */
function filled(element, attributes, children) {
  setAttributes(element, attributes);
  element.append(...children);
  return element;
}

/** @param {Element} element @param {Attributes} attributes */
export function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) {
      element.setAttribute(name, String(typeof value === "number" ? Math.round(value * 100) / 100 : value));
    }
  }
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag @param {Attributes} attributes @param {(Node | string)[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * Figures are styled by attributes alone, so that they look the same once downloaded.
 * @template {keyof SVGElementTagNameMap} K
 * @param {K} tag @param {Attributes} attributes @param {(Node | string)[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {number} width @param {number} height @param {string} [description] */
export function drawing(width, height, description) {
  const role = description ? { role: "img", "aria-label": description } : {};
  return svg("svg", { width, height, "font-family": FONT, "font-size": 12, fill: INK, ...role });
}

/** Text whose middle is at a height. @param {string} text @param {number} x @param {number} y @param {Attributes} more */
export function label(text, x, y, more = {}) {
  return svg("text", { x, y, dy: "0.35em", ...more }, text);
}

/** @param {string} text @param {() => void} act @param {Attributes} attributes */
export function button(text, act, attributes = {}) {
  const made = html("button", { type: "button", ...attributes }, text);
  made.addEventListener("click", act);
  return made;
}

/**
 * @template {Element} T
 * @param {string} selector @param {new () => T} type
 */
export function find(selector, type) {
  const found = document.querySelector(selector);
  if (!(found instanceof type)) {
    throw new Error(`The page has no ${selector}.`);
  }
  return found;
}

/** @param {string} selector */
export function part(selector) {
  return find(selector, HTMLElement);
}

/** @param {HTMLCanvasElement} canvas */
export function contextOf(canvas) {
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
}

/** Calls back whenever an element's size changes. @param {HTMLElement} element @param {() => void} redraw */
export function onResize(element, redraw) {
  const size = () => `${element.clientWidth} ${element.clientHeight}`;
  let last = size();
  new ResizeObserver(() => {
    if (last !== size()) {
      last = size();
      requestAnimationFrame(redraw);
    }
  }).observe(element);
}

/** Shows some lines beside the pointer; none hides them. @param {MouseEvent} event @param {string[]} lines */
export function showTip(event, lines) {
  const tip = part("#tip");
  tip.hidden = lines.length === 0;
  tip.replaceChildren(...lines.map((line) => html("div", {}, line)));
  tip.style.left = `${Math.min(event.clientX + 14, document.documentElement.clientWidth - tip.offsetWidth - 4)}px`;
  tip.style.top = `${Math.min(event.clientY + 16, innerHeight - tip.offsetHeight - 4)}px`;
}

/** @param {string} text */
export function textWidth(text, weight = 400) {
  ruler.font = `${weight} 12px ${FONT}`;
  return ruler.measureText(text).width;
}

/**
 * Text cut to a width. It loses its middle, since like names differ at either end: whole words, if that is enough.
 * @param {string} text @param {number} width
 */
export function shortened(text, width, weight = 400) {
  const words = text.split(" ");
  for (let kept = words.length - 2; kept > 0 && textWidth(text, weight) > width; kept--) {
    const fewer = [...words.slice(0, kept), "…", words.at(-1)].join(" ");
    if (textWidth(fewer, weight) <= width) {
      return fewer;
    }
  }
  const letters = [...text];
  let shown = text;
  for (let kept = Math.min(letters.length - 1, Math.ceil(width / 4)); kept > 1 && textWidth(shown, weight) > width; kept--) {
    const first = Math.floor(kept * 0.4);
    shown = `${letters.slice(0, first).join("")}…${letters.slice(first - kept).join("")}`;
  }
  return shown;
}

/** Text as two lines of about one length, or as one if it is one word. @param {string} text */
export function halved(text) {
  const spaces = [...text.matchAll(/ /g)].map((space) => space.index);
  const [middle] = spaces.sort((one, other) => Math.abs(one - text.length / 2) - Math.abs(other - text.length / 2));
  return middle === undefined ? [text] : [text.slice(0, middle), text.slice(middle + 1)];
}

const wholeNumbers = new Intl.NumberFormat("en-US");

/** @param {number} number @param {string} one */
export function counted(number, one, many = `${one}s`) {
  return `${wholeNumbers.format(number)} ${number === 1 ? one : many}`;
}

/** @param {number} share From 0 to 1. */
export function percent(share) {
  if (share > 0 && share < 0.0001) {
    return "<0.01%";
  }
  return `${(100 * share).toFixed(share > 0 && share < 0.00995 ? 2 : 1)}%`;
}

/** A value to about a hundredth of a range. @param {number} value @param {number} range */
export function within(value, range) {
  const size = Math.abs(value);
  const digits = Math.ceil(Math.log10(size / (range || size))) + 2;
  if (size === 0 || digits < 1) {
    return "0";
  }
  const rounded = Number(value.toPrecision(Math.min(digits, 15)));
  return size < 1e-4 || (size >= 1e6 && digits < 5) ? rounded.toExponential().replace("+", "") : String(rounded);
}

/** @param {number | null} p */
export function pValue(p) {
  if (p === null) {
    return "–";
  }
  return p < 0.001 ? p.toExponential(0) : p.toPrecision(2);
}
