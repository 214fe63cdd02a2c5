// The witness of a violation, and the legal order of a pass, as lists that lead to the timeline.
import { counted, element, growingList, showSection, tableRow, withCommas } from "./dom.js";

/**
 * @param {import("./timeline.js").Timeline} timeline
 * @param {import("./data.js").Operation} op
 * @param {string} remark
 */
function operationRow(timeline, op, remark) {
  const remarks = [remark, op.ret === Infinity ? "never returned" : ""].filter(Boolean);
  const row = tableRow("button", [
    timeline.report.threadOf(op),
    op.position > 0 ? `${withCommas(op.position)}. ${op.label}` : op.label,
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
  if (witness.before) {
    const these = witness.context.length > 0 ? "those that it needs" : "these";
    notes.push(`Before ${these}, ${witness.before}.`);
  }
  const fitted = witness.members.length;
  if (witness.size > fitted) {
    notes.push(`Only ${withCommas(fitted)} of its ${withCommas(witness.size)} fit here.`);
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
  const { order, operations, data } = timeline.report;
  if (order.length === 0) return;
  if (data.endsInFailure) {
    showSection("order", element("p", "reason",
      "The failure is not a wrong result. Up to it, the calls that returned are linearizable."));
  }
  const around = data.endsInFailure ? order.length : 0;
  showSection(
    "order", growingList(order.length, around, (i) => operationRow(timeline, order[i], "")));

  const leftOut = operations.filter((op) => op.position === 0);
  if (leftOut.length === 0) return;
  showSection("order", element("div", "left-out",
    element("p", "", `This order leaves out ${counted(leftOut.length, "call")} that never ` +
      "returned. Such a call need not take effect."),
    growingList(leftOut.length, 0, (i) => operationRow(timeline, leftOut[i], ""))));
}
