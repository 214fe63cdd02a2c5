// A failure's interleaving and stacks, beside the source lines that its file holds.
import { byId, counted, element, growingList, inputById, showSection, tableRow } from "./dom.js";

/**
 * @typedef {import("./data.js").Explanation} Explanation
 * @typedef {import("./data.js").Frame} Frame
 * @typedef {import("./data.js").Source} Source
 * @typedef {import("./data.js").Step} Step
 */

const contextLines = 5;

/**
 * @param {Source} source
 * @param {Frame} frame
 */
function excerpt(source, frame) {
  const heading = frame.function ? `${source.file}, in ${frame.function}` : source.file;
  const lines = element("pre", "", element("span", "faint", `${heading}\n`));
  for (let number = frame.line - contextLines; number <= frame.line + contextLines; ++number) {
    const text = source.lines[number];
    if (text === undefined) continue;
    const line = `${number === frame.line ? ">" : " "}${String(number).padStart(5)}  ${text}\n`;
    lines.append(number === frame.line ? element("mark", "", line) : line);
  }
  return lines;
}

/**
 * The frame's line, if the file holds it.
 * @param {Frame} frame
 * @param {Source[]} sources
 */
function sourceLine(frame, sources) {
  const source = sources[frame.source];
  return source && source.lines[frame.line];
}

/**
 * A row that opens if there is more to show: the lines around `frame`, and its `callers`.
 * @param {(string | (Node | string)[])[]} cells Up to the source line.
 * @param {Frame} frame
 * @param {Source[]} sources
 * @param {() => HTMLElement[]} [callers]
 */
function frameRow(cells, frame, sources, callers) {
  const line = sourceLine(frame, sources);
  const opens = line !== undefined || callers !== undefined;
  const row = tableRow(opens ? "summary" : "div", [...cells, (line || "").trim()]);
  row.classList.add("step");
  row.classList.toggle("within", opens || frame.place !== "");
  const whole = element(opens ? "details" : "div", "", row);
  const fill = () => {
    const lines = line === undefined ? [] : [excerpt(sources[frame.source], frame)];
    whole.append(element("div", "opened", ...lines, ...(callers ? callers() : [])));
  };
  if (opens) row.addEventListener("click", fill, { once: true });
  return whole;
}

/**
 * @param {number[]} stack
 * @param {Explanation} explanation
 * @param {Frame} [shown] The one that a step's row names.
 */
function stackList(stack, { frames, sources }, shown) {
  return growingList(stack.length, 0, (i) => {
    const frame = frames[stack[i]];
    const row = frameRow([`#${i}`, frame.function, frame.place], frame, sources);
    row.classList.toggle("shown-frame", frame === shown);
    return row;
  });
}

/**
 * @param {Step} step
 * @param {Explanation} explanation
 */
function stepRow([thread, text, frameNumber, stackNumber, atFault], explanation) {
  const frame = explanation.frames[frameNumber];
  const stack = explanation.stepStacks[stackNumber];
  const what = atFault ? [text, " ", element("span", "fault-tag", "at fault")] : text;
  const where = frame.shortName
    ? [`${frame.place} `, element("b", "", frame.shortName)]
    : [frame.place];
  const callers = () =>
    [element("h4", "", "Its stack, innermost call first"), stackList(stack, explanation, frame)];
  const row = frameRow([thread, what, where], frame, explanation.sources,
    stack.length > 0 ? callers : undefined);
  row.classList.toggle("at-fault", atFault);
  return row;
}

/**
 * A long list starts at the last step at fault, or else at the end.
 * @param {Step[]} steps
 * @param {Explanation} explanation
 */
function listSteps(steps, explanation) {
  const lastAtFault = steps.map(([, , , , atFault]) => atFault).lastIndexOf(true);
  byId("legend-fault").hidden = lastAtFault < 0;
  const around = lastAtFault < 0 ? steps.length : lastAtFault;
  byId("steps").replaceChildren(growingList(steps.length, around, (i) => {
    const row = stepRow(steps[i], explanation);
    row.classList.add(i === 0 || steps[i - 1][0] !== steps[i][0] ? "switch" : "same-thread");
    return row;
  }));
}

/** @param {Explanation} explanation */
function listTrace(explanation) {
  const { trace, fullTrace, leftOut, opensFull } = explanation;
  const allSteps = inputById("all-steps");
  const list = () => listSteps(allSteps.checked ? fullTrace : trace, explanation);
  const leftOutText = `${counted(leftOut, "step")} that ${leftOut === 1 ? "is" : "are"} left out`;
  if (fullTrace.length > 0) {
    allSteps.after(` Show the ${leftOutText}`);
  } else {
    byId("left-out").replaceChildren(
      `This file lacks the ${leftOutText}. To see all, replay it with --trace full.`);
  }
  byId("left-out").hidden = leftOut === 0 && fullTrace.length === 0;
  allSteps.checked = opensFull && fullTrace.length > 0;
  allSteps.addEventListener("change", list);
  list();
  showSection("trace");
}

/** @param {Explanation} explanation */
export function listExplanation(explanation) {
  byId("cause").textContent = explanation.cause;
  byId("cause").hidden = explanation.cause === "";
  if (explanation.trace.length > 0) listTrace(explanation);
  for (const { title, frames } of explanation.stacks) {
    showSection("stacks", element("h3", "", title), stackList(frames, explanation));
  }
}
