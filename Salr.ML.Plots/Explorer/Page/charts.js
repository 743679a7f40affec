// Axes, keys and dots, which several figures share.

import { along, channelsOf } from "./colours.js";
import { contextOf, label, MUTED, shortened, svg, textWidth, within } from "./dom.js";

/** @typedef {{ low: number, high: number, start: number, end: number }} Scale Values, and where they are drawn. */

/** @param {Scale} scale @param {number} value */
export function placeOn(scale, value) {
  return scale.start + ((value - scale.low) / (scale.high - scale.low || 1)) * (scale.end - scale.start);
}

/** Round values about so many pixels apart. @param {Scale} scale @param {number} apart */
function ticksOf(scale, apart) {
  const rough = ((scale.high - scale.low) * apart) / Math.abs(scale.end - scale.start);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power * 1.3 >= rough) ?? 10);
  const first = Math.ceil(scale.low / step);
  const count = rough > 0 ? Math.floor(scale.high / step) - first + 1 : 0;
  return Array.from({ length: count }, (_, i) => ({ value: (first + i) * step, text: within((first + i) * step, step) }));
}

/** @param {Scale} scale @param {number} y */
export function bottomAxis(scale, y) {
  const axis = svg("g", { fill: MUTED, "font-size": 11, "text-anchor": "middle" });
  const widest = Math.max(0, ...ticksOf(scale, 48).map((tick) => textWidth(tick.text)));
  let path = `M${scale.start} ${y}H${scale.end}`;
  for (const tick of ticksOf(scale, Math.max(48, 1.6 * widest))) {
    path += `M${placeOn(scale, tick.value)} ${y}v4`;
    axis.append(label(tick.text, placeOn(scale, tick.value), y + 12));
  }
  axis.append(svg("path", { d: path, stroke: MUTED, fill: "none" }));
  return axis;
}

/** An axis with a faint rule across the plot at each tick. @param {Scale} scale @param {number} x @param {number} right */
export function leftAxis(scale, x, right, unit = "") {
  const axis = svg("g", { fill: MUTED, "font-size": 11, "text-anchor": "end" });
  for (const tick of ticksOf(scale, 42)) {
    const y = placeOn(scale, tick.value);
    axis.append(svg("path", { d: `M${x} ${y}H${right}`, stroke: "#e9ecef" }), label(tick.text + unit, x - 5, y));
  }
  return axis;
}

/**
 * A bar of a ramp's colours between two words.
 * @param {string[]} ramp @param {string} low @param {string} high @param {number} x @param {number} y
 */
export function rampKey(ramp, low, high, x, y) {
  const [steps, step] = [32, 2.5];
  const left = x + textWidth(low) + 5;
  const key = svg("g", { fill: MUTED }, label(low, x, y), label(high, left + steps * step + 6, y));
  for (let i = 0; i < steps; i++) {
    key.append(svg("rect", { x: left + i * step, y: y - 5, width: step + 0.5, height: 10, fill: along(ramp, i / (steps - 1)) }));
  }
  return key;
}

/**
 * Swatches with names, in lines of a width.
 * @param {{ colour: string, name: string }[]} entries @param {number} left @param {number} top @param {number} width
 */
export function swatchKey(entries, left, top, width) {
  const key = svg("g");
  let [x, y] = [0, top];
  for (const { colour, name } of entries) {
    const text = shortened(name, width / Math.min(2, entries.length) - 30);
    if (x > 0 && x + 14 + textWidth(text) > width) {
      [x, y] = [0, y + 16];
    }
    key.append(svg("circle", { cx: left + x + 5, cy: y, r: 5, fill: colour }), label(text, left + x + 14, y));
    x += textWidth(text) + 28;
  }
  return { key, height: y - top + 16 };
}

/** A colour as an image's pixel, mixed with some white. @param {string} colour */
export function pixelOf(colour, white = 0) {
  const [red, green, blue] = channelsOf(colour).map((value) => Math.round(value + (255 - value) * white));
  return new Uint32Array(Uint8Array.of(red, green, blue, 255).buffer)[0];
}

/** Dots written straight into pixels, which is many times quicker than drawing 50,000 shapes. */
export class Dots {
  /** @param {number} width @param {number} height @param {number} scale Pixels to one of the page's. */
  constructor(width, height, scale) {
    this.scale = scale;
    this.image = new ImageData(Math.max(1, Math.round(width * scale)), Math.max(1, Math.round(height * scale)));
    this.width = this.image.width;
    this.height = this.image.height;
    this.pixels = new Uint32Array(this.image.data.buffer);
    this.size = 1;
    this.reach = 0;
    this.stamp = Int32Array.of(0);
  }

  /** @param {number} radius In the page's pixels. */
  setRadius(radius) {
    const size = Math.max(1, Math.round(2 * radius * this.scale));
    if (size === this.size) {
      return;
    }
    this.size = size;
    const middle = (size - 1) / 2;
    const offsets = [];
    this.reach = Math.floor(size / 2);
    for (let y = 0; y < size; y++) {
      for (let x = 0; x < size; x++) {
        if (Math.hypot(x - middle, y - middle) <= size / 2) {
          offsets.push((y - this.reach) * this.width + x - this.reach);
        }
      }
    }
    this.stamp = Int32Array.from(offsets);
  }

  /** @param {number} x @param {number} y @param {number} pixel */
  add(x, y, pixel) {
    const { reach, stamp, pixels } = this;
    const column = Math.floor(x * this.scale);
    const row = Math.floor(y * this.scale);
    if (column >= reach && column < this.width - reach && row >= reach && row < this.height - reach) {
      for (let i = 0, at = row * this.width + column; i < stamp.length; i++) {
        pixels[at + stamp[i]] = pixel;
      }
    }
  }

  /** @param {HTMLCanvasElement} canvas */
  showOn(canvas) {
    if (canvas.width !== this.width || canvas.height !== this.height) {
      Object.assign(canvas, { width: this.width, height: this.height });
    }
    contextOf(canvas).putImageData(this.image, 0, 0);
    return canvas;
  }

  /** The dots as a part of an SVG figure. */
  toImage() {
    const href = this.showOn(document.createElement("canvas")).toDataURL();
    return svg("image", { href, width: this.width / this.scale, height: this.height / this.scale });
  }
}

/** Dots look round if drawn finer than the screen, but a large frame cannot afford it. @param {HTMLElement} frame */
export function smoothScale(frame) {
  const affordablePixels = 1_000_000;
  return Math.max(devicePixelRatio, Math.min(2, Math.sqrt(affordablePixels / (frame.clientWidth * frame.clientHeight))));
}

/** The radius at which so many dots show their density in an area. @param {number} count @param {number} area */
export function dotRadius(count, area) {
  return Math.min(3, Math.max(0.6, 0.3 * Math.sqrt(area / count)));
}
