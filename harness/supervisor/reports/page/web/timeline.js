// The timeline: which operations it holds, which part is in view, and which is selected.
import { drawRow, rowHeight } from "./bars.js";
import { byId, element, inputById, withCommas } from "./dom.js";
import { Layout, firstWhere } from "./layout.js";

/**
 * @typedef {import("./data.js").Operation} Operation
 * @typedef {import("./layout.js").Bar} Bar
 */

const greatestZoom = 8;
const legibleZoom = 0.92;
const comfortableZoom = 1.6;

/** @type {(value: number, least: number, most: number) => number} */
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

export class Timeline {
  /** @param {import("./data.js").Report} report */
  constructor(report) {
    this.report = report;
    this.frame = byId("timeline");
    this.track = byId("track");
    this.layout = new Layout([]);
    this.start = 0;
    this.zoom = 1;
    /** @type {Bar | undefined} */
    this.selected = undefined;
  }

  get width() {
    return Math.max(1, this.track.clientWidth);
  }

  get fittingZoom() {
    return this.width / this.layout.width;
  }

  /** How far the view can move, in the layout's units. */
  get slack() {
    return Math.max(0, this.layout.width - this.width / this.zoom);
  }

  /**
   * A string key may be typed without its quotation marks, unless an integer is spelt the same.
   * @param {string} typed Empty for every key.
   * @param {boolean} witnessOnly
   */
  filter(typed, witnessOnly) {
    if (inputById("key").value !== typed) inputById("key").value = typed;
    inputById("witness-only").checked = witnessOnly;
    const all = this.report.operations;
    const bare = typed.trim();
    const key = bare === "" || all.some((op) => op.key === bare) ? bare : `"${typed}"`;
    const shown = all.filter(
      (op) => (key === "" || op.key === key) && (!witnessOnly || op.role !== ""));
    this.layout = new Layout(shown);
    byId("lanes").style.height = this.track.style.height =
      `${this.layout.rows.length * rowHeight}px`;
    const part = shown.length === all.length ? "" : `${withCommas(shown.length)} of `;
    byId("count").textContent =
      `${part}${withCommas(all.length)} operation${all.length === 1 ? "" : "s"}`;

    this.zoom = clamp(this.fittingZoom, legibleZoom, comfortableZoom);
    this.start = 0;
    this.select(this.layout.barOf(this.selected && this.selected.op));
  }

  /** Filters no more than it takes for the whole witness to be legible at once. */
  showWitness() {
    const { witness, impossible } = this.report;
    if (witness.length === 0) return;
    const filters = /** @type {const} */ ([["", false], [witness[0].key, false], ["", true]]);
    for (const [key, witnessOnly] of filters) {
      this.filter(key, witnessOnly);
      const { left, right, firstRow, endRow } = this.layout.witnessSpan();
      const spareHeight = this.frame.clientHeight - (endRow - firstRow) * rowHeight;
      this.start = (left + right - this.width / this.zoom) / 2;
      this.frame.scrollTop = firstRow * rowHeight - spareHeight / 2;
      if ((right - left) * legibleZoom <= this.width && spareHeight >= 0) break;
    }
    this.select(this.layout.barOf(impossible || witness[witness.length - 1]));
  }

  /**
   * Selects an operation, and lifts the filter if that hides it.
   * @param {Operation} op
   */
  show(op) {
    if (!this.layout.barOf(op)) this.filter("", false);
    this.zoom = Math.max(this.zoom, legibleZoom);
    this.select(this.layout.barOf(op));
    this.frame.scrollIntoView({ block: "nearest" });
  }

  /**
   * Also brings it into view.
   * @param {Bar | undefined} bar
   */
  select(bar) {
    this.selected = bar;
    byId("selection").textContent = bar ? this.report.detailsOf(bar.op).join(" \u00b7 ") : "";
    if (bar) {
      const span = this.width / this.zoom;
      const right = bar.op.ret === Infinity ? Math.min(bar.right, bar.left + span / 4) : bar.right;
      if (bar.left < this.start || right > this.start + span) {
        this.start = bar.left - Math.max(0, span - (right - bar.left)) / 2;
      }
      const top = bar.row * rowHeight;
      this.frame.scrollTop =
        clamp(this.frame.scrollTop, top + rowHeight - this.frame.clientHeight, top);
    }
    this.draw();
  }

  /** @param {number} step In order of call. With nothing selected, it takes the first in view. */
  selectNext(step) {
    const { bars } = this.layout;
    const index = this.selected
      ? this.selected.index + step
      : firstWhere(bars.length, (i) => bars[i].left >= this.start);
    this.select(bars[clamp(index, 0, bars.length - 1)]);
  }

  selectLast() {
    this.select(this.layout.bars[this.layout.bars.length - 1]);
  }

  /** @param {number} step */
  selectInRow(step) {
    const from = this.selected;
    if (!from) {
      this.selectNext(0);
      return;
    }
    const bars = this.layout.rows[clamp(from.row + step, 0, this.layout.rows.length - 1)];
    const index = firstWhere(bars.length, (i) => bars[i].right > from.left);
    this.select(bars[Math.min(index, bars.length - 1)]);
  }

  /**
   * @param {number} factor
   * @param {number} [pixel] What stays put. By default the selection if in view, or the middle.
   */
  zoomBy(factor, pixel = this.selectedPixel()) {
    const fixed = this.start + pixel / this.zoom;
    this.zoom = clamp(this.zoom * factor, Math.min(legibleZoom, this.fittingZoom), greatestZoom);
    this.start = fixed - pixel / this.zoom;
    this.draw();
  }

  selectedPixel() {
    const bar = this.selected;
    const pixel = bar ? ((bar.left + bar.right) / 2 - this.start) * this.zoom : -1;
    return pixel >= 0 && pixel <= this.width ? pixel : this.width / 2;
  }

  fitAll() {
    this.zoomBy(Math.min(comfortableZoom, this.fittingZoom) / this.zoom);
  }

  /** @param {number} pixels */
  panBy(pixels) {
    this.start += pixels / this.zoom;
    this.draw();
  }

  /** @param {number} fraction Of the way from the start to the end. */
  panTo(fraction) {
    this.start = fraction * this.slack;
    this.draw();
  }

  draw() {
    this.start = clamp(this.start, 0, this.slack);
    const view = { start: this.start, zoom: this.zoom, width: this.width };
    const { lanes, rows } = this.layout;
    const first = Math.floor(this.frame.scrollTop / rowHeight);
    const end = Math.min(rows.length, first + Math.ceil(this.frame.clientHeight / rowHeight) + 1);
    const labels = document.createDocumentFragment();
    const bars = document.createDocumentFragment();
    for (const { thread, firstRow, rows: count } of lanes) {
      if (firstRow >= end || firstRow + count <= first) continue;
      const top = Math.max(firstRow, first);
      const label = element("div", "lane", this.report.data.history.threads[thread]);
      label.title = String(label.textContent);
      label.style.cssText =
        `top:${top * rowHeight}px;height:${(firstRow + count - top) * rowHeight}px`;
      labels.append(label);
      bars.appendChild(element("div", "lane")).style.cssText = label.style.cssText;
    }
    for (let row = first; row < end; ++row) drawRow(rows[row], this.selected, view, bars);
    byId("lanes").replaceChildren(labels);
    this.track.replaceChildren(bars);

    const slider = inputById("pan");
    slider.disabled = this.slack * this.zoom < 1;
    slider.value = String(slider.disabled ? 0 : this.start / this.slack);
    byId("tooltip").hidden = true;
  }
}
