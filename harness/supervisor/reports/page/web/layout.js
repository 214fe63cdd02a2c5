// Where operations lie. Only the order of times is kept: at a zoom of 1, each moment is as far
// left as it can be while every bar has room for its text.

/**
 * @typedef {import("./data.js").Operation} Operation
 * @typedef {{thread: number, firstRow: number, rows: number}} Lane
 *
 * @typedef {object} Bar
 * @property {Operation} op
 * @property {number} index Among the layout's bars.
 * @property {number} row
 * @property {number} left
 * @property {number} right
 * @property {number} point Where it takes effect in the legal order, or NaN.
 */

const momentGap = 10;
const characterWidth = 7.4;
const barPadding = 16;
const longestLabel = 44;

/** @param {Operation} op */
function labelWidth(op) {
  const mark = op.role === "witness impossible" || op.role === "failing" ? 2 : 0;
  return (Math.min(op.label.length, longestLabel) + mark) * characterWidth + barPadding;
}

/**
 * The first place from `x` on at which all these bars could end.
 * @param {Bar[]} bars
 * @param {number} x
 */
function roomFor(bars, x) {
  return bars.reduce((end, bar) => Math.max(end, bar.left + labelWidth(bar.op)), x);
}

/**
 * The first index below `count` at which `isPast` holds, given that it holds from there on.
 * @param {number} count
 * @param {(index: number) => boolean} isPast
 */
export function firstWhere(count, isPast) {
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >>> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

export class Layout {
  /** @param {Operation[]} operations In order of call. */
  constructor(operations) {
    /** @type {Bar[]} */
    this.bars = operations.map(
      (op, index) => ({ op, index, row: 0, left: 0, right: 0, point: NaN }));
    /** @type {Lane[]} */
    this.lanes = [];
    /** @type {Bar[][]} The bars of a row do not overlap, and are in order. */
    this.rows = [];
    this.width = 0;
    this.stack(this.spread());
    this.placePoints();
  }

  /** Sets each bar's ends, and its row within its thread. Returns how many rows each needs. */
  spread() {
    /** @type {Bar[][]} */
    const returningAt = [];
    for (const bar of this.bars) {
      const { ret } = bar.op;
      if (ret !== Infinity) (returningAt[ret] || (returningAt[ret] = [])).push(bar);
    }
    const returns = returningAt.filter(Boolean);
    /** @type {{rows: number, free: number[]}[]} */
    const threads = [];
    let x = 0;
    let returned = 0;
    /** @param {number} rank */
    const endBarsBefore = (rank) => {
      for (; returned < returns.length && returns[returned][0].op.ret < rank; ++returned) {
        x = roomFor(returns[returned], x + momentGap);
        for (const bar of returns[returned]) {
          bar.right = x;
          threads[bar.op.thread].free.push(bar.row);
        }
      }
    };
    let lastCall = -1;
    for (const bar of this.bars) {
      endBarsBefore(bar.op.call);
      if (bar.op.call !== lastCall) x += momentGap;
      lastCall = bar.op.call;
      bar.left = x;
      const thread = threads[bar.op.thread] || (threads[bar.op.thread] = { rows: 0, free: [] });
      bar.row = thread.free.length > 0 ? Number(thread.free.pop()) : thread.rows++;
    }
    endBarsBefore(Infinity);

    const pending = this.bars.filter((bar) => bar.op.ret === Infinity);
    this.width = roomFor(pending, x) + momentGap;
    for (const bar of pending) bar.right = this.width;
    return threads.map((thread) => thread.rows);
  }

  /** @param {number[]} rowCounts By thread, with a hole for one that has no bars. */
  stack(rowCounts) {
    /** @type {number[]} */
    const firstRows = [];
    rowCounts.forEach((rows, thread) => {
      firstRows[thread] = this.rows.length;
      this.lanes.push({ thread, firstRow: this.rows.length, rows });
      for (let i = 0; i < rows; ++i) this.rows.push([]);
    });
    for (const bar of this.bars) {
      bar.row += firstRows[bar.op.thread];
      this.rows[bar.row].push(bar);
    }
  }

  /** Spreads the points out, each within its bar and right of those before it in the order. */
  placePoints() {
    const ordered = this.bars.filter((bar) => bar.op.position > 0);
    ordered.sort((a, b) => a.op.position - b.op.position);
    let latest = Infinity;
    for (let i = ordered.length - 1; i >= 0; --i) {
      ordered[i].point = latest = Math.min(latest, ordered[i].right);
    }
    let last = 0;
    for (const bar of ordered) {
      const earliest = Math.max(last, bar.left);
      bar.point = last = earliest + Math.min((bar.point - earliest) / 3, 2 * momentGap);
    }
  }

  /** @param {Operation | undefined} op */
  barOf(op) {
    return this.bars.find((bar) => bar.op === op);
  }

  /**
   * The stretch that holds some operations. Of a pending bar, only the start counts.
   * @param {(op: Operation) => boolean} isWanted
   */
  spanOf(isWanted) {
    let left = Infinity;
    let right = 0;
    let firstRow = Infinity;
    let endRow = 0;
    for (const bar of this.bars) {
      if (!isWanted(bar.op)) continue;
      firstRow = Math.min(firstRow, bar.row);
      endRow = Math.max(endRow, bar.row + 1);
      left = Math.min(left, bar.left);
      right = Math.max(right, bar.op.ret === Infinity ? bar.left + labelWidth(bar.op) : bar.right);
    }
    return { left: left - momentGap, right: right + momentGap, firstRow, endRow };
  }
}
