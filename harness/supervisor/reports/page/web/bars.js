// The elements for what is in view of the rows. Their number is bounded by its size in pixels.
import { element } from "./dom.js";
import { firstWhere } from "./layout.js";

/**
 * @typedef {import("./layout.js").Bar} Bar
 * @typedef {object} View
 * @property {number} start In the layout's units.
 * @property {number} zoom
 * @property {number} width
 * @property {number} rowHeight
 *
 * @typedef {{top: number, height: number}} Strip Where a row is drawn, or several thin ones.
 */

export const fullRowHeight = 32;
export const lowestLabel = 16;
export const thinnestStrip = 4;
const barInset = 4;
const narrowestBar = 8;
const narrowestLabel = 30;

/**
 * Clipped to the view, so that a long bar's text stays in sight.
 * @param {string} className
 * @param {{left: number, right: number}} extent
 * @param {Strip} strip
 * @param {View} view
 */
function box(className, { left, right }, { top, height }, view) {
  const from = Math.max(-barInset, (left - view.start) * view.zoom);
  const to = Math.min(view.width + barInset, (right - view.start) * view.zoom);
  const made = element("div", className);
  made.style.cssText = `left:${from}px;width:${Math.max(to - from, barInset)}px;` +
    `top:${top + height / 8}px;height:${0.75 * height}px`;
  return made;
}

/**
 * @param {Bar} bar
 * @param {boolean} isSelected
 * @param {Strip} strip
 * @param {View} view
 * @param {DocumentFragment} into
 */
function drawBar(bar, isSelected, strip, view, into) {
  const made = box(`bar ${bar.op.role}`, bar, strip, view);
  made.classList.toggle("pending", bar.op.ret === Infinity);
  made.classList.toggle("background", bar.op.isBackground);
  made.classList.toggle("selected", isSelected);
  made.dataset.index = String(bar.index);
  into.append(made);
  if ((bar.right - bar.left) * view.zoom < narrowestLabel || view.rowHeight < lowestLabel) return;
  made.textContent = bar.op.label;
  if (Number.isNaN(bar.point)) return;
  const point = element("i", "point");
  point.style.cssText =
    `left:${(bar.point - view.start) * view.zoom - 3.5}px;top:${strip.top + strip.height - 8}px`;
  into.append(point);
}

/**
 * In order of their left ends.
 * @param {Bar[][]} rows
 * @param {View} view
 */
function barsInView(rows, view) {
  const end = view.start + view.width / view.zoom;
  const bars = rows.flatMap((row) => row.slice(
    firstWhere(row.length, (i) => row[i].right > view.start),
    firstWhere(row.length, (i) => row[i].left >= end)));
  return rows.length === 1 ? bars : bars.sort((a, b) => a.left - b.left);
}

/**
 * Bars too small to tell apart merge into crowds, and those of the witness into their own.
 * @param {Bar[][]} rows One, or several that are too thin to draw apart.
 * @param {number} firstRow
 * @param {Bar | undefined} selected
 * @param {View} view
 * @param {DocumentFragment} into
 */
export function drawStrip(rows, firstRow, selected, view, into) {
  const strip = { top: firstRow * view.rowHeight, height: rows.length * view.rowHeight };
  const narrow = narrowestBar / view.zoom;
  /** @type {Record<string, {left: number, right: number}[]>} */
  const crowds = { "": [], witness: [] };
  for (const bar of barsInView(rows, view)) {
    const ofItsKind = crowds[bar.op.role];
    if (!ofItsKind || bar === selected || (rows.length === 1 && bar.right - bar.left >= narrow)) {
      drawBar(bar, bar === selected, strip, view, into);
      continue;
    }
    const crowd = ofItsKind[ofItsKind.length - 1];
    if (crowd && bar.left - crowd.right < narrow) crowd.right = Math.max(crowd.right, bar.right);
    else ofItsKind.push({ left: bar.left, right: bar.right });
  }
  for (const [role, ofRole] of Object.entries(crowds)) {
    into.append(...ofRole.map((crowd) => box(`bar crowd ${role}`, crowd, strip, view)));
  }
}
