// The data that page.cpp writes, and the operations that it stands for.
import { withCommas } from "./dom.js";

/**
 * A word is a natural number, or else ~i for `words[i]`. A step is a difference from the last one.
 * @typedef {object} PackedHistory
 * @property {boolean} hasKeys If so, an operation's first word is its key.
 * @property {string} subject What the operations are on, if there are no keys.
 * @property {string[]} threads
 * @property {string[]} words
 * @property {string[]} shapes Texts of operations, with a $ for each word.
 * @property {{steps: string, places: number}} times The time of each rank, in units of 10^-places.
 * @property {[number, string][]} initial A key's word, and what it holds at first.
 * @property {number[][]} operations In order of call: the thread, the step in the call's rank, the
 *   ranks until the return (0 if there is none), the step in the line, the shape, and its words.
 * @property {number[]} multikey The operations that are on several keys.
 * @property {[number, number, number, string][]} background What maintain() and the structure's
 *   own threads did: the thread, the first rank, the ranks until the last (or 0), and the text.
 *
 * @typedef {object} Witness
 * @property {[number, number][]} members An operation, and 1 if its result does not matter.
 * @property {number[]} context Operations that the sentence names, and that are not members.
 * @property {[number, string][]} labels For an operation with long strings, the parts that differ.
 * @property {number} size More than the members, if they did not all fit.
 * @property {number} [impossible]
 * @property {string} before What is present before the members, if anything.
 * @property {string[]} alternatives
 * @property {boolean} hasEveryAlternative
 *
 * @typedef {{place: string, function: string, shortName: string, line: number, source: number}}
 *   Frame
 * @typedef {{file: string, lines: Record<number, string | undefined>}} Source
 * @typedef {[string, string, number, number, boolean]} Step Its thread and its text, its places
 *   among `frames` and `stepStacks`, and whether it is at fault.
 * @typedef {object} Explanation
 * @property {string} cause
 * @property {Step[]} trace
 * @property {Step[]} fullTrace Empty if the file has none.
 * @property {number} leftOut How many steps `trace` lacks.
 * @property {boolean} opensFull
 * @property {Frame[]} frames
 * @property {number[][]} stepStacks
 * @property {{thread: string, title: string, isStep: boolean, frames: number[]}[]} stacks Of the
 *   steps at fault, oldest first, or of where each thread was left.
 * @property {Source[]} sources
 *
 * @typedef {object} PageData
 * @property {string} name
 * @property {{word: string, headline: string, sentences: string[]}} verdict
 * @property {string[]} facts
 * @property {number} size How many operations the whole history has.
 * @property {string} notice
 * @property {string} output
 * @property {string} replay A command, or nothing.
 * @property {{name: string, url: string}} [campaign]
 * @property {PageData} [shrunk] The same failure, made smaller.
 * @property {boolean} endsInFailure The round failed, and no wrong result shows it.
 * @property {Explanation} explanation
 * @property {PackedHistory} history
 * @property {Witness} [witness]
 * @property {(number | null)[]} [order] For each operation, the step in its place in a legal order.
 *
 * @typedef {object} Operation
 * @property {number} thread
 * @property {number} call A rank.
 * @property {number} ret A rank, or Infinity.
 * @property {number} line Or 0.
 * @property {string} key Empty if there are no keys, or if it is on several.
 * @property {string} text
 * @property {string} label The text, or its telling parts.
 * @property {"" | "witness" | "witness impossible" | "failing"} role
 * @property {boolean} isBackground It stands for a thread's steps, and is no operation.
 * @property {boolean} isContext The sentence names it, but the violation does not need it.
 * @property {boolean} anyResult The witness stands whatever this one returned.
 * @property {number} position In the legal order, from 1. Or 0.
 */

const plainOperation = /** @type {const} */ ({
  line: 0, key: "", role: "", isBackground: false, isContext: false, anyResult: false, position: 0,
});

/** @type {(a: Operation, b: Operation) => number} */
const byCall = (a, b) => a.call - b.call;

export class Report {
  /** @param {PageData} data */
  constructor(data) {
    this.data = data;
    this.operations = this.unpack();
    for (const index of data.history.multikey) this.operations[index].key = "";
    /** All that the timeline can hold, in order of call. */
    this.drawn = [...this.operations, ...this.unpackBackground()].sort(byCall);
    this.initial = new Map(data.history.initial.map(([key, holds]) => [this.keyText(key), holds]));
    /** @type {bigint[]} */
    this.times = [];

    /** @type {Operation[]} */
    this.witness = [];
    /** @type {Operation | undefined} */
    this.impossible = undefined;
    for (const [index, anyResult] of data.witness ? data.witness.members : []) {
      const op = this.operations[index];
      const isImpossible = data.witness && data.witness.impossible === index;
      op.role = isImpossible ? "witness impossible" : "witness";
      op.anyResult = anyResult === 1;
      this.witness.push(op);
      if (isImpossible) this.impossible = op;
    }

    for (const index of data.witness ? data.witness.context : []) {
      const op = this.operations[index];
      op.role = "witness";
      op.isContext = true;
      this.witness.push(op);
    }
    this.witness.sort(byCall);
    for (const [index, label] of data.witness ? data.witness.labels : []) {
      this.operations[index].label = label;
    }
    this.failing = data.endsInFailure ? this.findFailing() : undefined;
    if (this.failing) this.failing.role = "failing";

    let position = 0;
    (data.order || []).forEach((step, index) => {
      if (step !== null) this.operations[index].position = position += step;
    });
    this.order = this.operations.filter((op) => op.position > 0);
    this.order.sort((a, b) => a.position - b.position);
  }

  /** @param {number} word */
  wordText(word) {
    return word < 0 ? this.data.history.words[~word] : String(word);
  }

  /** @param {number} word */
  keyText(word) {
    return this.data.history.hasKeys ? this.wordText(word) : "";
  }

  /** @returns {Operation[]} */
  unpack() {
    const firstWord = 5;
    const shapes = this.data.history.shapes.map((shape) => shape.split("$"));
    let call = 0;
    let line = 0;
    return this.data.history.operations.map((row) => {
      const [thread, callStep, length, lineStep, shape] = row;
      call += callStep;
      line += lineStep;
      const ret = length === 0 ? Infinity : call + length;
      const text = shapes[shape].reduce(
        (start, part, i) => start + this.wordText(row[firstWord + i - 1]) + part);
      const key = this.keyText(row[firstWord]);
      return { ...plainOperation, thread, call, ret, line, key, text, label: text };
    });
  }

  /** @returns {Operation[]} */
  unpackBackground() {
    return this.data.history.background.map(([thread, call, length, text]) => {
      const ret = length === 0 ? Infinity : call + length;
      return { ...plainOperation, isBackground: true, thread, call, ret, text, label: text };
    });
  }

  /** What made the last of the steps that a detector points to. The round ended there. */
  findFailing() {
    const stack = this.data.explanation.stacks.filter((each) => each.isStep).pop();
    if (!stack) return undefined;
    // Thread 0 also makes the set-up and the closing reads.
    const names = [stack.thread, ...(stack.thread === "thread 0" ? ["set-up", "closing"] : [])];
    return this.drawn.filter(
      (op) => (op.isBackground || op.ret === Infinity) && names.includes(this.threadOf(op))).pop();
  }

  /** The failing call, or else the unfinished one whose thread the message names first. */
  whereItFailed() {
    const message = this.data.verdict.sentences[0] || "";
    /** @type {(op: Operation) => number} */
    const mention = (op) => `${message} ${this.threadOf(op)} `.indexOf(`${this.threadOf(op)} `);
    const unfinished = this.drawn.filter((op) => op.ret === Infinity);
    return this.failing || unfinished.sort((a, b) => mention(a) - mention(b))[0];
  }

  /** @param {Operation} op */
  isSetupOrClosing(op) {
    return ["set-up", "closing"].includes(this.threadOf(op));
  }

  /**
   * The time as the file gave it. A double would round it.
   * @param {number} rank
   */
  timeText(rank) {
    const { steps, places } = this.data.history.times;
    if (this.times.length === 0) {
      let sum = BigInt(0);
      this.times = steps.split(",").map((step) => (sum += BigInt(step)));
    }
    const time = this.times[rank];
    if (places === 0) return String(time);
    const digits = String(time < 0 ? -time : time).padStart(places + 1, "0");
    return `${time < 0 ? "-" : ""}${digits.slice(0, -places)}.${digits.slice(-places)}`;
  }

  /** @param {Operation} op */
  threadOf(op) {
    return this.data.history.threads[op.thread];
  }

  /**
   * @param {Operation} op
   * @param {string} holds
   */
  stateText(op, holds) {
    const { hasKeys, subject } = this.data.history;
    return `${hasKeys ? `key ${op.key}` : subject} ${holds}`;
  }

  /**
   * What the witness says of one of its members, or nothing.
   * @param {Operation} op
   */
  remarkOn(op) {
    const witness = this.data.witness;
    if (op.isContext) return "for context: the violation stands without it";
    if (!witness || op !== this.impossible) {
      return op.anyResult ? "the violation stands whatever this returned" : "";
    }
    if (witness.alternatives.length === 0) return "impossible";
    const verb = witness.hasEveryAlternative ? "had to be" : "could have been";
    return `impossible: ${verb} ${witness.alternatives.join(" or ")}`;
  }

  /**
   * A line for each fact.
   * @param {Operation} op
   */
  detailsOf(op) {
    const failing = op === this.failing ? ["made the last step at fault"] : [];
    if (op.isBackground) {
      const end = op.ret === Infinity ? "until the failure" : "to its last";
      return [op.text, `${this.threadOf(op)}, from its first step here ${end}`, ...failing];
    }
    const holds = this.initial.get(op.key);
    return [
      op.text,
      this.threadOf(op) + (op.line > 0 ? `, history line ${op.line}` : ""),
      `called ${this.timeText(op.call)}`,
      op.ret === Infinity ? "never returned" : `returned ${this.timeText(op.ret)}`,
      op.role === "witness" && !op.isContext ? "in the witness" : "",
      ...failing,
      this.remarkOn(op),
      op.position > 0 ? `number ${withCommas(op.position)} in the legal order` : "",
      holds ? `at first, ${this.stateText(op, holds)}` : "",
    ].filter((fact) => fact !== "");
  }
}
