// A temporary folder in which to run the real program, and histories to give it.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export class Folder {
  constructor() {
    this.root = fs.mkdtempSync(join(tmpdir(), "hindsight-page-"));
  }

  path(name) {
    return join(this.root, name);
  }

  /** Each line is an object, or JSON text for numbers that a script cannot hold. */
  write(name, lines) {
    const texts = lines.map((line) => (typeof line === "string" ? line : JSON.stringify(line)));
    fs.writeFileSync(this.path(name), `${texts.join("\n")}\n`);
  }

  read(name) {
    return fs.readFileSync(this.path(name), "utf8");
  }

  exists(name) {
    return fs.existsSync(this.path(name));
  }

  run(words, input = "") {
    const ran = spawnSync(process.env.HINDSIGHT_PROGRAM, words,
      { cwd: this.root, encoding: "utf8", input });
    if (ran.error) throw ran.error;
    return ran;
  }

  remove() {
    fs.rmSync(this.root, { recursive: true, maxRetries: 5 });
  }
}

export function operation(thread, op, key, result, call, ret, more = {}) {
  return { thread, op, key, result, call, return: ret, ...more };
}

/** A legal history of a set: four threads overlap, and each inserts and erases a key of its own. */
export function churn(count) {
  return Array.from({ length: count }, (_, i) =>
    operation(i % 4, i % 8 < 4 ? "insert" : "erase", i % 4, true, 10 * i, 10 * i + 25));
}

/** Key 7 is inserted at the first time, and is missing at the second. */
export function lostInsert(inserted, missed) {
  return [
    operation(8, "insert", 7, true, inserted, inserted + 5),
    operation(9, "contains", 7, false, missed, missed + 5),
  ];
}
