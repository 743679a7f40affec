// Zooming and panning, by wheel, drag, keys and buttons.

const MOST_ZOOM = 60;

/** A press that moves fewer pixels than this is a click. */
const DRAG = 4;

export class Camera {
  /**
   * @param {HTMLElement} frame
   * @param {{ x: number, y: number }} size Of the world, which starts at 0.
   * @param {() => void} redraw
   */
  constructor(frame, size, redraw) {
    this.frame = frame;
    this.size = size;
    this.redraw = redraw;
    this.zoom = 1;
    this.center = { x: size.x / 2, y: size.y / 2 };
    /** The pixels at the foot of the frame that a key takes. */
    this.foot = 0;
    this.isDragged = false;
    this.isWaiting = false;
    frame.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    frame.addEventListener("keydown", (event) => this.onKey(event));
    frame.addEventListener("pointerdown", (event) => this.onPress(event));
  }

  /** A place in the world is drawn at `x * scale + left` and `y * scale + top`. */
  view() {
    const [width, height] = [this.frame.clientWidth, this.frame.clientHeight - this.foot];
    const scale = this.zoom * Math.min((width - 32) / this.size.x, (height - 28) / this.size.y);
    return { scale, left: width / 2 - this.center.x * scale, top: height / 2 - this.center.y * scale };
  }

  /** Zooms about a place, given in pixels from the frame's middle. @param {number} factor */
  zoomBy(factor, x = 0, y = 0) {
    const zoom = Math.min(MOST_ZOOM, Math.max(1, this.zoom * factor));
    const growth = zoom / this.zoom;
    this.zoom = zoom;
    this.pan(x * (1 - growth), y * (1 - growth));
  }

  /** The more it is zoomed, the farther it may stray, so the world is never lost. @param {number} x @param {number} y */
  pan(x, y) {
    const { scale } = this.view();
    /** @param {number} place @param {number} size */
    const held = (place, size) => Math.min(size - size / 2 / this.zoom ** 2, Math.max(size / 2 / this.zoom ** 2, place));
    this.center = { x: held(this.center.x - x / scale, this.size.x), y: held(this.center.y - y / scale, this.size.y) };
    if (!this.isWaiting) {
      this.isWaiting = true;
      requestAnimationFrame(() => {
        this.isWaiting = false;
        this.redraw();
      });
    }
  }

  /** With all in view, the wheel goes back to scrolling the page down. @param {WheelEvent} event */
  onWheel(event) {
    if (this.zoom > 1 || event.deltaY < 0) {
      event.preventDefault();
      const box = this.frame.getBoundingClientRect();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      const [x, y] = [event.clientX - box.left - box.width / 2, event.clientY - box.top - (box.height - this.foot) / 2];
      this.zoomBy(Math.exp(-pixels / (event.ctrlKey ? 100 : 400)), x, y);
    }
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const stride = 60;
    const act = {
      ArrowLeft: () => this.pan(stride, 0),
      ArrowRight: () => this.pan(-stride, 0),
      ArrowUp: () => this.pan(0, stride),
      ArrowDown: () => this.pan(0, -stride),
      "+": () => this.zoomBy(1.5),
      "=": () => this.zoomBy(1.5),
      "-": () => this.zoomBy(1 / 1.5),
      0: () => this.zoomBy(0),
    }[event.key];
    if (act && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      act();
    }
  }

  /** @param {PointerEvent} press */
  onPress(press) {
    let last = press;
    this.isDragged = false;
    const released = new AbortController();
    /** @param {PointerEvent} event */
    const onMove = (event) => {
      this.isDragged ||= Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) > DRAG;
      if (this.isDragged) {
        this.pan(event.clientX - last.clientX, event.clientY - last.clientY);
        last = event;
      }
    };
    addEventListener("pointermove", onMove, { signal: released.signal });
    for (const end of ["pointerup", "pointercancel"]) {
      addEventListener(end, () => released.abort(), { signal: released.signal });
    }
  }
}
