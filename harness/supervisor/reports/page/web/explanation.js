// A failure's interleaving and stacks, beside the source lines that its file holds.
import { element, growingList, showSection, tableRow } from "./dom.js";

/**
 * @typedef {import("./data.js").Frame} Frame
 * @typedef {import("./data.js").Source} Source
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
 * A row that opens to show the lines around it, if the file holds them.
 * @param {string} who
 * @param {string} what
 * @param {Frame} frame
 * @param {Source[]} sources
 */
function stepRow(who, what, frame, sources) {
  const source = sources[frame.source];
  const line = source && source.lines[frame.line];
  if (line === undefined) return element("div", "", tableRow("div", [who, what, frame.place]));
  const summary = tableRow("summary", [who, what, frame.place, line.trim()]);
  return element("details", "", summary, excerpt(source, frame));
}

/** @param {import("./data.js").Explanation} explanation */
export function listExplanation({ trace, stacks, sources }) {
  if (trace.length > 0) {
    showSection("trace", growingList(trace.length, trace.length, (i) => {
      const { thread, text, frame } = trace[i];
      const row = stepRow(thread, frame.place ? `  ${text}` : text, frame, sources);
      row.className = i === 0 || trace[i - 1].thread !== thread ? "switch" : "same-thread";
      return row;
    }));
  }
  for (const { thread, frames } of stacks) {
    showSection(
      "stacks",
      element("h3", "", thread),
      growingList(frames.length, 0,
        (i) => stepRow(`#${i}`, frames[i].function, frames[i], sources)));
  }
}
