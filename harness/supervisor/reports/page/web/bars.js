// The elements for what is in view of one row. Their number is bounded by its width in pixels.
import { element } from "./dom.js";
import { firstWhere } from "./layout.js";

/**
 * @typedef {import("./layout.js").Bar} Bar
 * @typedef {{start: number, zoom: number, width: number}} View `start` is in the layout's units.
 */

export const rowHeight = 32;
const barInset = 4;
const narrowestBar = 8;
const narrowestLabel = 30;

/**
 * Clipped to the view, so that a long bar's text stays in sight.
 * @param {string} className
 * @param {{left: number, right: number, row: number}} extent
 * @param {View} view
 */
function box(className, { left, right, row }, view) {
  const from = Math.max(-barInset, (left - view.start) * view.zoom);
  const to = Math.min(view.width + barInset, (right - view.start) * view.zoom);
  const made = element("div", className);
  made.style.cssText =
    `left:${from}px;width:${Math.max(to - from, barInset)}px;top:${row * rowHeight + barInset}px`;
  return made;
}

/**
 * @param {Bar} bar
 * @param {boolean} isSelected
 * @param {View} view
 * @param {DocumentFragment} into
 */
function drawBar(bar, isSelected, view, into) {
  const made = box(`bar ${bar.op.role}`, bar, view);
  made.classList.toggle("pending", bar.op.ret === Infinity);
  made.classList.toggle("selected", isSelected);
  made.dataset.index = String(bar.index);
  into.append(made);
  if ((bar.right - bar.left) * view.zoom < narrowestLabel) return;
  made.textContent = bar.op.text;
  if (Number.isNaN(bar.point)) return;
  const point = element("i", "point");
  point.style.cssText =
    `left:${(bar.point - view.start) * view.zoom - 3.5}px;top:${(bar.row + 1) * rowHeight - 8}px`;
  into.append(point);
}

/**
 * Bars too narrow to tell apart merge into crowds, and those of the witness into their own.
 * @param {Bar[]} bars
 * @param {Bar | undefined} selected
 * @param {View} view
 * @param {DocumentFragment} into
 */
export function drawRow(bars, selected, view, into) {
  const end = view.start + view.width / view.zoom;
  const narrow = narrowestBar / view.zoom;
  /** @type {Record<string, {left: number, right: number, row: number}[]>} */
  const crowds = { "": [], witness: [] };
  let i = firstWhere(bars.length, (index) => bars[index].right > view.start);
  for (; i < bars.length && bars[i].left < end; ++i) {
    const bar = bars[i];
    const ofItsKind = crowds[bar.op.role];
    if (!ofItsKind || bar === selected || bar.right - bar.left >= narrow) {
      drawBar(bar, bar === selected, view, into);
      continue;
    }
    const crowd = ofItsKind[ofItsKind.length - 1];
    if (crowd && bar.left - crowd.right < narrow) crowd.right = bar.right;
    else ofItsKind.push({ left: bar.left, right: bar.right, row: bar.row });
  }
  for (const [role, ofRole] of Object.entries(crowds)) {
    into.append(...ofRole.map((crowd) => box(`bar crowd ${role}`, crowd, view)));
  }
}
