// Fills the page from its data.
import { connectControls } from "./controls.js";
import { Report } from "./data.js";
import { byId, counted, element, link, showSection } from "./dom.js";
import { listOrder, listWitness } from "./evidence.js";
import { listExplanation } from "./explanation.js";
import { Timeline } from "./timeline.js";

/** @typedef {import("./data.js").PageData} PageData */

const shrunkAddress = "#shrunk";

/** @type {[RegExp, string, string][]} Which lanes, what to call them, and what they hold. */
const specialLanes = [
  [/^set-up$/, "set-up", "calls made before the threads start"],
  [/^maintain\(\)$/, "maintain()", "its calls, from their first step to their last"],
  [/^its thread /, "its thread", "a thread that the structure started"],
  [/^closing$/, "closing", "reads made after the threads end, to check what the structure holds"],
];

/** @param {PageData} data */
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

/**
 * @param {PageData} whole
 * @param {PageData} shown It, or its shrunk twin.
 */
function showLinks(whole, shown) {
  const { campaign, shrunk } = whole;
  if (campaign) showSection("campaign", link(campaign.url, `\u2190 Campaign ${campaign.name}`));
  if (shown === shrunk) {
    showSection("twin", "This is the shrunk failure. ",
      link("#", `See it as found, with ${counted(whole.size, "operation")}`));
  } else if (shrunk) {
    showSection("twin", "This is the failure as found. ",
      link(shrunkAddress, `See it shrunk, with ${counted(shrunk.size, "operation")}`));
  }
  if (shown.replay) {
    showSection("replay", element("span", "faint", "Replay: "), element("code", "", shown.replay));
  }
}

/** @param {Timeline} timeline */
function fitLegendAndToolbar({ report, hasLongSetup }) {
  const { data, drawn, order, failing } = report;
  for (const part of document.querySelectorAll(".needs-witness")) {
    part.toggleAttribute("hidden", !data.witness);
  }
  byId("key-filter").hidden = !data.history.hasKeys;
  byId("setup-filter").hidden = !hasLongSetup;
  byId("legend-failing").hidden = !failing;
  byId("legend-pending").hidden = drawn.every((op) => op.ret !== Infinity);
  byId("legend-point").hidden = order.length === 0;
  for (const [pattern, name, meaning] of specialLanes) {
    if (!data.history.threads.some((thread) => pattern.test(thread))) continue;
    byId("lane-legend").append(element("span", "", element("b", "", name), `: ${meaning}`));
  }
}

function main() {
  /** @type {PageData} */
  const whole = JSON.parse(String(byId("data").textContent));
  const data = (location.hash === shrunkAddress && whole.shrunk) || whole;
  if (whole.shrunk) addEventListener("hashchange", () => location.reload());
  const timeline = new Timeline(new Report(data));
  showVerdict(data);
  showLinks(whole, data);
  fitLegendAndToolbar(timeline);
  listWitness(timeline);
  listExplanation(data.explanation);
  if (data.output) showSection("output", element("pre", "", data.output));
  listOrder(timeline);

  connectControls(timeline);
  if (data.witness) timeline.showWitness();
  else if (data.endsInFailure) timeline.showFailure();
  else timeline.filter({});
  timeline.frame.focus({ preventScroll: true });
}

main();
