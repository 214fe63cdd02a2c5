// The timeline: which operations it holds, which part is in view, and which is selected.
import { drawStrip, fullRowHeight, lowestLabel, thinnestStrip } from "./bars.js";
import { byId, counted, element, inputById, withCommas } from "./dom.js";
import { Layout, firstWhere } from "./layout.js";

/**
 * @typedef {import("./data.js").Operation} Operation
 * @typedef {import("./layout.js").Bar} Bar
 *
 * @typedef {object} Filter
 * @property {string} [key] As typed. Empty for every key.
 * @property {boolean} [witnessOnly]
 * @property {boolean} [hidesSetup] And the closing reads, but for those that are marked.
 */

const greatestZoom = 8;
const legibleZoom = 0.92;
const comfortableZoom = 1.6;
const longestShortSetup = 16; // with the closing reads
const fewBars = 24;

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
    this.rowHeight = fullRowHeight;
    this.hasLongSetup = report.operations.filter((op) => report.isSetupOrClosing(op)).length >
      longestShortSetup;
    /** @type {Bar | undefined} */
    this.selected = undefined;
  }

  get width() {
    return Math.max(1, this.track.clientWidth);
  }

  get fittingZoom() {
    return this.width / this.layout.width;
  }

  get fittingRowHeight() {
    const borders = this.frame.offsetHeight - this.frame.clientHeight;
    const room = Math.floor(parseFloat(getComputedStyle(this.frame).maxHeight)) - borders;
    return Math.min(fullRowHeight, room / this.layout.rows.length);
  }

  /** How far the view can move, in the layout's units. */
  get slack() {
    return Math.max(0, this.layout.width - this.width / this.zoom);
  }

  /**
   * A string key may be typed without its quotation marks, unless an integer is spelt the same.
   * @param {Filter} filter
   */
  filter({ key: typed = "", witnessOnly = false, hidesSetup = false }) {
    if (inputById("key").value !== typed) inputById("key").value = typed;
    inputById("witness-only").checked = witnessOnly;
    inputById("hide-setup").checked = hidesSetup;
    const { report } = this;
    const all = report.operations;
    const bare = typed.trim();
    const key = bare === "" || all.some((op) => op.key === bare) ? bare : `"${typed}"`;
    const shown = report.drawn.filter((op) => (key === "" || op.key === key || op.key === "") &&
      (op.role !== "" || !(witnessOnly || (hidesSetup && report.isSetupOrClosing(op)))));
    this.layout = new Layout(shown);
    this.setRowHeight(fullRowHeight);
    const count = shown.filter((op) => !op.isBackground).length;
    const part = count === all.length ? "" : `${withCommas(count)} of `;
    byId("count").textContent = part + counted(all.length, "operation");

    this.zoom = clamp(this.fittingZoom, legibleZoom, comfortableZoom);
    this.start = 0;
    this.select(this.layout.barOf(this.selected && this.selected.op));
  }

  /**
   * @param {number} height
   * @param {number} [pixel] What stays put, from the top of the frame.
   */
  setRowHeight(height, pixel = 0) {
    const fixedRow = (this.frame.scrollTop + pixel) / this.rowHeight;
    this.rowHeight = height;
    this.frame.style.setProperty("--row", `${height}px`);
    byId("lanes").style.height = this.track.style.height = `${this.layout.rows.length * height}px`;
    this.frame.scrollTop = fixedRow * height - pixel;
  }

  /**
   * Brings operations to the middle, and says whether they are all in view.
   * @param {(op: Operation) => boolean} isWanted
   */
  centre(isWanted) {
    const { left, right, firstRow, endRow } = this.layout.spanOf(isWanted);
    const spareHeight = this.frame.clientHeight - (endRow - firstRow) * this.rowHeight;
    this.start = (left + right - this.width / this.zoom) / 2;
    this.frame.scrollTop = firstRow * this.rowHeight - spareHeight / 2;
    return (right - left) * legibleZoom <= this.width && spareHeight >= 0;
  }

  /**
   * Filters no more than it takes for the whole witness to be legible at once. The cause may be a
   * call on another key, so a small round keeps them all, as does a deep one that was traced.
   */
  showWitness() {
    const { witness, impossible, data } = this.report;
    if (witness.length === 0) return;
    const withoutSetup = this.hasLongSetup ? [{ hidesSetup: true }] : [];
    const keys = new Set(witness.map((op) => op.key).filter((key) => key !== ""));
    const onItsKey = keys.size > 1 ? [] : [{ key: [...keys][0] || "" }];
    for (const filter of [{}, ...withoutSetup, ...onItsKey, { witnessOnly: true }]) {
      this.filter(filter);
      const fits = this.centre((op) => op.role !== "");
      const isSmall = !("key" in filter) && this.layout.bars.length <= fewBars;
      if (fits || isSmall || ("hidesSetup" in filter && data.explanation.trace.length > 0)) break;
    }
    this.select(this.layout.barOf(impossible || witness[witness.length - 1]));
  }

  /** If every call finished, it shows the last, and selects none. */
  showFailure() {
    this.filter({});
    this.start = this.slack;
    this.select(this.layout.barOf(this.report.whereItFailed()));
  }

  /**
   * Selects an operation, and lifts the filter if that hides it.
   * @param {Operation} op
   */
  show(op) {
    if (!this.layout.barOf(op)) this.filter({});
    this.setRowHeight(fullRowHeight);
    this.zoom = Math.max(this.zoom, legibleZoom);
    this.select(this.layout.barOf(op));
    this.frame.scrollIntoView({ block: "nearest" });
  }

  /**
   * Also brings it into view.
   * @param {Bar | undefined} bar
   */
  select(bar) {
    if (bar) {
      const span = this.width / this.zoom;
      const right = bar.op.ret === Infinity ? Math.min(bar.right, bar.left + span / 4) : bar.right;
      if (bar.left < this.start || right > this.start + span) {
        this.start = bar.left - Math.max(0, span - (right - bar.left)) / 2;
      }
      const top = bar.row * this.rowHeight;
      this.frame.scrollTop =
        clamp(this.frame.scrollTop, top + this.rowHeight - this.frame.clientHeight, top);
    }
    this.selectInPlace(bar);
  }

  /** @param {Bar | undefined} bar */
  selectInPlace(bar) {
    this.selected = bar;
    byId("selection").textContent = bar ? this.report.detailsOf(bar.op).join(" \u00b7 ") : "";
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
   * Rows grow back to their full height on the way in. On the way out, they shrink only once the
   * whole width is in view.
   * @param {number} factor
   * @param {number} [x] What stays put. By default the selection if in view, or the middle.
   * @param {number} [y]
   */
  zoomBy(factor, x = this.selectedPixel(), y = this.selectedHeight()) {
    const fixed = this.start + x / this.zoom;
    if (factor > 1 || this.slack * this.zoom < 1) {
      this.setRowHeight(clamp(this.rowHeight * factor, this.fittingRowHeight, fullRowHeight), y);
    }
    this.zoom = clamp(this.zoom * factor, Math.min(legibleZoom, this.fittingZoom), greatestZoom);
    this.start = fixed - x / this.zoom;
    this.draw();
  }

  /**
   * By `factor`, or by more if the bars would still not be legible.
   * @param {number} factor
   * @param {number} x
   * @param {number} y
   */
  zoomIn(factor, x, y) {
    this.setRowHeight(fullRowHeight, y);
    this.zoomBy(Math.max(factor, 1 / this.zoom), x, y);
  }

  selectedHeight() {
    const bar = this.selected;
    const pixel = bar ? (bar.row + 0.5) * this.rowHeight - this.frame.scrollTop : -1;
    return pixel >= 0 && pixel <= this.frame.clientHeight ? pixel : this.frame.clientHeight / 2;
  }

  selectedPixel() {
    const bar = this.selected;
    const pixel = bar ? ((bar.left + bar.right) / 2 - this.start) * this.zoom : -1;
    return pixel >= 0 && pixel <= this.width ? pixel : this.width / 2;
  }

  fitAll() {
    this.setRowHeight(this.fittingRowHeight);
    this.zoom = Math.min(comfortableZoom, this.fittingZoom);
    this.draw();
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

  /**
   * Lanes that are too thin for a name share the first one's.
   * @param {number} first
   * @param {number} end
   */
  laneLabels(first, end) {
    const { threads } = this.report.data.history;
    /** @type {{names: string[], top: number, bottom: number}[]} */
    const groups = [];
    for (const { thread, firstRow, rows } of this.layout.lanes) {
      if (firstRow >= end || firstRow + rows <= first) continue;
      let group = groups[groups.length - 1];
      if (!group || group.bottom - group.top >= lowestLabel) {
        group = { names: [], top: Math.max(firstRow, first) * this.rowHeight, bottom: 0 };
        groups.push(group);
      }
      group.names.push(threads[thread]);
      group.bottom = (firstRow + rows) * this.rowHeight;
    }
    return groups.map(({ names, top, bottom }) => {
      const isShared = names.length > 1;
      const label = element("div", "lane", isShared ? `${names[0]}\u2026` : names[0]);
      label.title = isShared ? `${names[0]} to ${names[names.length - 1]}` : names[0];
      label.style.cssText = `top:${top}px;height:${bottom - top}px`;
      return label;
    });
  }

  draw() {
    this.start = clamp(this.start, 0, this.slack);
    const { rowHeight, layout: { rows } } = this;
    const view = { start: this.start, zoom: this.zoom, width: this.width, rowHeight };
    const first = Math.floor(this.frame.scrollTop / rowHeight);
    const end = Math.min(rows.length, first + Math.ceil(this.frame.clientHeight / rowHeight) + 1);
    const labels = this.laneLabels(first, end);
    const bars = document.createDocumentFragment();
    for (const label of labels) {
      bars.appendChild(element("div", "lane")).style.cssText = label.style.cssText;
    }
    const together = Math.ceil(thinnestStrip / rowHeight);
    for (let row = first - first % together; row < end; row += together) {
      drawStrip(rows.slice(row, row + together), row, this.selected, view, bars);
    }
    byId("lanes").replaceChildren(...labels);
    byId("bars").replaceChildren(bars);

    const slider = inputById("pan");
    slider.disabled = this.slack * this.zoom < 1;
    slider.value = String(slider.disabled ? 0 : this.start / this.slack);
    byId("tooltip").hidden = true;
  }
}
