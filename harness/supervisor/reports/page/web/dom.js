// Small tools for the document. Text only ever enters it as text nodes, never as markup.

const listChunk = 200;

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/** @param {string} id */
export function inputById(id) {
  return /** @type {HTMLInputElement} */ (byId(id));
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/**
 * @param {string} tag
 * @param {(string | (Node | string)[])[]} cells
 */
export function tableRow(tag, cells) {
  return element(tag, "row", ...cells.map((cell) => element("span", "", ...[cell].flat())));
}

/**
 * @param {string} id
 * @param {(Node | string)[]} children
 */
export function showSection(id, ...children) {
  byId(id).append(...children);
  byId(id).hidden = false;
}

/** @param {number} number */
export function withCommas(number) {
  return number.toLocaleString("en-US");
}

/**
 * @param {number} number
 * @param {string} noun
 */
export function counted(number, noun) {
  return `${withCommas(number)} ${noun}${number === 1 ? "" : "s"}`;
}

/**
 * @param {string} href
 * @param {string} text
 */
export function link(href, text) {
  return Object.assign(element("a", "", text), { href });
}

/**
 * A list that starts with the rows around `around`, and makes the others on request.
 * @param {number} count
 * @param {number} around
 * @param {(index: number) => HTMLElement} makeRow
 */
export function growingList(count, around, makeRow) {
  let first = Math.max(0, Math.min(around - listChunk / 2, count - listChunk));
  let end = first;
  const rows = element("div", "");
  const earlier = element("button", "more");
  const later = element("button", "more");
  /** @type {(from: number, to: number) => HTMLElement[]} */
  const make = (from, to) => Array.from({ length: to - from }, (_, i) => makeRow(from + i));
  /** @type {(before: number, after: number) => void} */
  const grow = (before, after) => {
    rows.prepend(...make(Math.max(0, first - before), first));
    rows.append(...make(end, Math.min(count, end + after)));
    first = Math.max(0, first - before);
    end = Math.min(count, end + after);
    earlier.hidden = first === 0;
    later.hidden = end === count;
    earlier.textContent = `Show earlier (${withCommas(first)} more)`;
    later.textContent = `Show later (${withCommas(count - end)} more)`;
  };
  earlier.addEventListener("click", () => grow(listChunk, 0));
  later.addEventListener("click", () => grow(0, listChunk));
  grow(0, listChunk);
  return element("div", "", earlier, rows, later);
}
