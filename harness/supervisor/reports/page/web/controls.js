// The pointer, the keyboard and the toolbar.
import { byId, element, inputById } from "./dom.js";

/** @typedef {import("./timeline.js").Timeline} Timeline */

const zoomStep = 1.5;
const mostSuggestedKeys = 500;
const longestClick = 4;
const tooltipOffset = 14;

/**
 * The topmost bar or crowd under the pointer. The track covers them, so no event names one.
 * @param {MouseEvent} event
 */
function boxAt(event) {
  const found = document.elementsFromPoint(event.clientX, event.clientY)
    .find((each) => each.classList.contains("bar"));
  return found instanceof HTMLElement ? found : undefined;
}

/**
 * @param {Timeline} timeline
 * @param {HTMLElement | undefined} drawn
 */
function barIn(timeline, drawn) {
  return drawn && timeline.layout.bars[Number(drawn.dataset.index)];
}

/**
 * @param {Timeline} timeline
 * @param {PointerEvent} event
 */
function showTooltip(timeline, event) {
  const tooltip = byId("tooltip");
  const drawn = boxAt(event);
  const bar = barIn(timeline, drawn);
  tooltip.hidden = !drawn;
  if (tooltip.hidden) return;
  tooltip.textContent = bar
    ? timeline.report.detailsOf(bar.op).join("\n")
    : "Too small to show. Double-click to zoom in.";
  const room = document.documentElement.clientWidth - tooltip.offsetWidth;
  const below = event.clientY + tooltipOffset;
  const above = event.clientY - tooltipOffset - tooltip.offsetHeight;
  const fitsBelow = below + tooltip.offsetHeight <= innerHeight;
  tooltip.style.left = `${Math.max(0, Math.min(event.clientX + tooltipOffset, room))}px`;
  tooltip.style.top = `${fitsBelow ? below : Math.max(0, above)}px`;
}

/** @param {Timeline} timeline */
function connectPointer(timeline) {
  const { track } = timeline;
  /** @type {(event: MouseEvent) => [number, number]} */
  const pixelOf = (event) => [
    event.clientX - track.getBoundingClientRect().left,
    event.clientY - timeline.frame.getBoundingClientRect().top,
  ];
  /** @type {{x: number, travel: number} | undefined} */
  let drag;
  track.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    drag = { x: event.clientX, travel: 0 };
    track.setPointerCapture(event.pointerId);
  });
  track.addEventListener("pointermove", (event) => {
    if (!drag) {
      showTooltip(timeline, event);
      return;
    }
    timeline.panBy(drag.x - event.clientX);
    drag.travel += Math.abs(drag.x - event.clientX);
    drag.x = event.clientX;
  });
  // The view stays still, since this may be the first half of a double-click.
  track.addEventListener("pointerup", (event) => {
    if (drag && drag.travel <= longestClick) timeline.selectInPlace(barIn(timeline, boxAt(event)));
  });
  track.addEventListener("lostpointercapture", () => (drag = undefined));
  track.addEventListener("pointerleave", () => (byId("tooltip").hidden = true));
  track.addEventListener("dblclick", (event) => timeline.zoomIn(zoomStep, ...pixelOf(event)));
  track.addEventListener("wheel", (event) => {
    const zooms = event.ctrlKey || event.metaKey;
    if (zooms) timeline.zoomBy(2 ** (-event.deltaY / 150), ...pixelOf(event));
    else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) timeline.panBy(event.deltaX);
    else if (event.shiftKey) timeline.panBy(event.deltaY);
    else return;
    event.preventDefault();
  }, { passive: false });
}

/**
 * @param {EventTarget} target
 * @param {Record<string, (() => void) | undefined>} actions
 */
function connectKeys(target, actions) {
  target.addEventListener("keydown", (event) => {
    if (!(event instanceof KeyboardEvent) || event.target === byId("key")) return;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const action = (event.shiftKey && actions[`Shift+${event.key}`]) || actions[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  });
}

/** @param {Timeline} timeline */
function connectKeyboard(timeline) {
  connectKeys(timeline.frame, {
    "ArrowLeft": () => timeline.selectNext(-1),
    "ArrowRight": () => timeline.selectNext(1),
    "ArrowUp": () => timeline.selectInRow(-1),
    "ArrowDown": () => timeline.selectInRow(1),
    "Shift+ArrowLeft": () => timeline.panBy(-timeline.width / 2),
    "Shift+ArrowRight": () => timeline.panBy(timeline.width / 2),
    "Home": () => timeline.select(timeline.layout.bars[0]),
    "End": () => timeline.selectLast(),
    "Escape": () => timeline.select(undefined),
  });
  connectKeys(document, {
    "+": () => timeline.zoomBy(zoomStep),
    "=": () => timeline.zoomBy(zoomStep),
    "-": () => timeline.zoomBy(1 / zoomStep),
    "0": () => timeline.fitAll(),
    "w": () => timeline.showWitness(),
    "/": () => inputById("key").select(),
  });
}

/** @param {Timeline} timeline */
function connectToolbar(timeline) {
  const key = inputById("key");
  const witnessOnly = inputById("witness-only");
  const hideSetup = inputById("hide-setup");
  // Whoever types a key wants that key's operations, even if the witness is on another.
  key.addEventListener("input", () => timeline.filter({ key: key.value }));
  key.addEventListener("keydown", (event) => {
    if (event.isComposing || (event.key !== "Enter" && event.key !== "Escape")) return;
    if (event.key === "Escape" && key.value !== "") timeline.filter({});
    timeline.frame.focus({ preventScroll: true });
  });
  witnessOnly.addEventListener("change",
    () => timeline.filter({ witnessOnly: witnessOnly.checked }));
  hideSetup.addEventListener("change", () => timeline.filter({ hidesSetup: hideSetup.checked }));
  byId("zoom-in").addEventListener("click", () => timeline.zoomBy(zoomStep));
  byId("zoom-out").addEventListener("click", () => timeline.zoomBy(1 / zoomStep));
  byId("fit").addEventListener("click", () => timeline.fitAll());
  byId("to-witness").addEventListener("click", () => timeline.showWitness());
  byId("pan").addEventListener("input", () => timeline.panTo(inputById("pan").valueAsNumber));

  const keys = new Set(timeline.report.witness.map((op) => op.key));
  for (const op of timeline.report.operations) {
    if (keys.size < mostSuggestedKeys) keys.add(op.key);
  }
  keys.delete("");
  const sorted = [...keys].sort(new Intl.Collator("en", { numeric: true }).compare);
  byId("keys").append(...sorted.map((text) => element("option", "", text)));
}

/** @param {Timeline} timeline */
export function connectControls(timeline) {
  connectPointer(timeline);
  connectKeyboard(timeline);
  connectToolbar(timeline);
  timeline.frame.addEventListener("scroll", () => timeline.draw());
  addEventListener("resize", () => timeline.draw());
}
