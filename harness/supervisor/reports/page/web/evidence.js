// The witness of a violation, and the legal order of a pass, as lists that lead to the timeline.
import { element, growingList, showSection, tableRow, withCommas } from "./dom.js";

/**
 * @param {import("./timeline.js").Timeline} timeline
 * @param {import("./data.js").Operation} op
 * @param {string} remark
 */
function operationRow(timeline, op, remark) {
  const remarks = [remark, op.ret === Infinity ? "never returned" : ""].filter(Boolean);
  const row = tableRow("button", [
    timeline.report.threadOf(op),
    op.position > 0 ? `${withCommas(op.position)}. ${op.text}` : op.text,
    op.line > 0 ? `history line ${op.line}` : "",
    remarks.join(", "),
  ]);
  row.classList.toggle("impossible", op === timeline.report.impossible);
  row.addEventListener("click", () => timeline.show(op));
  return row;
}

/** @param {import("./timeline.js").Timeline} timeline */
export function listWitness(timeline) {
  const { report } = timeline;
  const { witness: members, impossible } = report;
  const witness = report.data.witness;
  if (!witness) return;
  const notes = [];
  if (witness.before) notes.push(`Before these, ${report.stateText(members[0], witness.before)}.`);
  if (witness.size > members.length) {
    notes.push(`Only ${withCommas(members.length)} of its ${withCommas(witness.size)} fit here.`);
  }
  const around = impossible ? members.indexOf(impossible) : members.length;
  showSection(
    "witness",
    ...notes.map((note) => element("p", "", note)),
    growingList(members.length, around,
      (i) => operationRow(timeline, members[i], report.remarkOn(members[i]))));
}

/** @param {import("./timeline.js").Timeline} timeline */
export function listOrder(timeline) {
  const { order, data } = timeline.report;
  if (order.length === 0) return;
  const around = data.opensAtEnd ? order.length : 0;
  showSection(
    "order", growingList(order.length, around, (i) => operationRow(timeline, order[i], "")));
}
