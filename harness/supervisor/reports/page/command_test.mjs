// `hindsight report` as a command: what it writes, prints and returns.
import assert from "node:assert/strict";
import fs from "node:fs";
import { after, test } from "node:test";

import { Folder, churn, lostInsert } from "./testing/folder.mjs";

const folder = new Folder();
after(() => folder.remove());
folder.write("pass.jsonl", churn(8));
folder.write("fail.jsonl", lostInsert(0, 10));
folder.write("crash.jsonl", [{ hindsight: 1, failure: { kind: "crash" } }, ...churn(8)]);

test("exits by what it drew", () => {
  for (const [name, status] of [["pass", 0], ["fail", 1], ["crash", 1]]) {
    const ran = folder.run(["report", `${name}.jsonl`, "--html", `new/${name}.html`]);
    assert.equal(ran.status, status);
    assert.deepEqual([ran.stdout, ran.stderr], ["", `Wrote new/${name}.html\n`]);
    assert.match(folder.read(`new/${name}.html`), /^<!DOCTYPE html>[^]*<\/html>\n$/);
    assert.equal(folder.run(["report", `${name}.jsonl`]).status, status);
  }
});

test("draws every file in the terminal, and returns the worst", () => {
  const ran = folder.run(["report", "pass.jsonl", "absent.jsonl", "fail.jsonl"]);
  assert.equal(ran.status, 2);
  assert.match(ran.stdout, /PASS {2}pass.jsonl[^]*FAIL {2}fail.jsonl[^]*contains\(7\) -> false/);
  assert.match(ran.stderr, /absent.jsonl/);
});

test("reads standard input, under the model given", () => {
  const words = ["report", "-", "--html", "piped.html", "--model"];
  assert.equal(folder.run([...words, "set"], folder.read("pass.jsonl")).status, 0);
  assert.equal(folder.run([...words, "versioned-map"], folder.read("pass.jsonl")).status, 2);
});

test("never overwrites its input, under any name", () => {
  const before = folder.read("fail.jsonl");
  fs.symlinkSync("fail.jsonl", folder.path("link.html"));
  for (const name of ["fail.jsonl", "./fail.jsonl", "link.html"]) {
    const ran = folder.run(["report", "fail.jsonl", "--html", name]);
    assert.equal(ran.status, 2);
    assert.match(ran.stderr, /--html: it would overwrite the history itself/);
  }
  assert.equal(folder.read("fail.jsonl"), before);
});

test("names the cause of bad input, and leaves an older page as it was", () => {
  folder.write("old.html", ["older"]);
  folder.write("cut.jsonl", [...churn(1), '{"thread":']);
  folder.write("header.jsonl", [{ hindsight: 1, failure: { kind: "boredom" } }, ...churn(1)]);
  for (const [operands, cause] of [
    [[], /name a history or a failure file/],
    [["pass.jsonl", "fail.jsonl"], /a page shows one file/],
    [["cut.jsonl"], /cut.jsonl:2: /],
    [["header.jsonl"], /header.jsonl:1: unknown kind of failure 'boredom'/],
  ]) {
    const ran = folder.run(["report", ...operands, "--html", "old.html"]);
    assert.equal(ran.status, 2);
    assert.match(ran.stderr, cause);
  }
  assert.equal(folder.read("old.html"), "older\n");
});

test("writes no page for a file that it could not read to the end", () => {
  folder.write("long.jsonl", churn(50000));
  const ran = folder.run(["report", "long.jsonl", "--html", "long.html", "--max-memory", "1K"]);
  assert.equal(ran.status, 3);
  assert.match(ran.stderr, /no page was written/);
  assert.ok(!folder.exists("long.html"));
});

test("takes no source from the disk", () => {
  folder.write("secret.txt", ["not for the page"]);
  const trace = [{ thread: "thread 0", text: "load", file: folder.path("secret.txt"), line: 1 }];
  folder.write("nosy.jsonl", [{ hindsight: 1, failure: { kind: "crash", trace } }, ...churn(1)]);
  folder.run(["report", "nosy.jsonl", "--html", "nosy.html"]);
  assert.match(folder.read("nosy.html"), /secret.txt:1/);
  assert.doesNotMatch(folder.read("nosy.html"), /not for the page/);
});
