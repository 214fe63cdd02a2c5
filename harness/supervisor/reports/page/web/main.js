// Fills the page from its data.
import { connectControls } from "./controls.js";
import { Report } from "./data.js";
import { byId, element, showSection } from "./dom.js";
import { listOrder, listWitness } from "./evidence.js";
import { listExplanation } from "./explanation.js";
import { Timeline } from "./timeline.js";

/** @param {import("./data.js").PageData} data */
function showVerdict({ name, verdict, facts, notice }) {
  byId("verdict").textContent = byId("verdict").className = verdict.word;
  byId("headline").textContent = `${name}: ${verdict.headline}`;
  document.title = `${verdict.word} ${name}: ${verdict.headline}`;
  byId("facts").textContent = facts.join(" \u00b7 ");
  for (const sentence of verdict.sentences) {
    byId("sentences").append(element("p", "", /[.\n]$/.test(sentence) ? sentence : `${sentence}.`));
  }
  byId("notice").textContent = notice;
  byId("notice").hidden = notice === "";
}

/** @param {Report} report */
function hideWhatDoesNotApply({ data, operations, order }) {
  for (const part of document.querySelectorAll(".needs-witness")) {
    part.toggleAttribute("hidden", !data.witness);
  }
  byId("key-filter").hidden = !data.history.hasKeys;
  byId("legend-pending").hidden = operations.every((op) => op.ret !== Infinity);
  byId("legend-point").hidden = order.length === 0;
}

function main() {
  /** @type {import("./data.js").PageData} */
  const data = JSON.parse(String(byId("data").textContent));
  const report = new Report(data);
  const timeline = new Timeline(report);
  showVerdict(data);
  hideWhatDoesNotApply(report);
  listWitness(timeline);
  listExplanation(data.explanation);
  if (data.output) showSection("output", element("pre", "", data.output));
  listOrder(timeline);

  connectControls(timeline);
  if (data.witness) timeline.showWitness();
  else timeline.filter("", false);
  if (data.opensAtEnd) timeline.selectLast();
  timeline.frame.focus({ preventScroll: true });
}

main();
