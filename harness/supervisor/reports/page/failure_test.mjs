// The pages of failures, fresh and as the release stored them, in headless Chromium.
import assert from "node:assert/strict";
import fs from "node:fs";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";

import { Browser } from "./testing/browser.mjs";
import { Folder, churn, operation } from "./testing/folder.mjs";

const folder = new Folder();
const browser = new Browser(folder.path("profile"));
after(async () => {
  await browser.close();
  folder.remove();
});

const page = folder.path("page.html");
const samples = fileURLToPath(new URL("../../../testing/samples/", import.meta.url));

/** `source` is a file's path, or its lines. It also demands a silent console and no request. */
async function onPageOf(source, body, { options = [], ...size } = {}) {
  if (Array.isArray(source)) folder.write("failure.jsonl", source);
  const file = Array.isArray(source) ? "failure.jsonl" : source;
  assert.match(folder.run(["report", file, "--html", page, ...options]).stderr, /Wrote /);
  const tab = await browser.newTab(size);
  await tab.open(page);
  await body(tab);
  assert.deepEqual(tab.problems, []);
  await tab.close();
}

/** Finds and shrinks a mutant's failure, and returns its two files. */
function failureOf(mutant) {
  const ran = folder.run(["run", `mutant/${mutant}`, "--seed", "1", "--jobs", "1", "--time", "60s",
    "--scheduler", "pct", "--workload", "uniform", "--out", mutant, "--json"]);
  const shrunk = JSON.parse(ran.stdout).failure.file;
  const found = fs.readdirSync(folder.path(mutant)).find((name) => !name.includes("-shrunk-"));
  return { found: `${mutant}/${found}`, shrunk };
}

const lateLink = failureOf("link-late-link");

test("draws every file that the release stored", async () => {
  const headings = {
    "blocked": /^FAIL .*: not lock-free$/,
    "failure": /^FAIL .*: not linearizable$/,
    "pass": /^PASS /,
    "plugin-crash": /^FAIL .*: crash$/,
    "race": /^FAIL .*: data race$/,
    "traced-failure": /^FAIL .*: not linearizable$/,
    "witness": /^FAIL .*: not linearizable$/,
  };
  for (const [name, heading] of Object.entries(headings)) {
    const file = `${samples}${name}-v1.jsonl`;
    const { trace = [] } = JSON.parse(fs.readFileSync(file, "utf8").split("\n")[0]).failure || {};
    await onPageOf(file, async (tab) => {
      assert.match(await tab.text("h1"), heading);
      assert.ok((await tab.all("#track .bar")).length > 0, name);
      assert.equal((await tab.all("#steps .step")).length, trace.length, name);
      assert.equal((await tab.all("#steps .at-fault")).length,
        trace.filter((step) => step.text.endsWith("<==")).length, name);
      assert.doesNotMatch(await tab.text("main"), /<==/);
    });
  }
});

test("has a lane for maintain(), and says what the special lanes are", () =>
  onPageOf(lateLink.shrunk, async (tab) => {
    assert.deepEqual((await tab.texts("#lanes .lane")).slice(-2), ["maintain()", "closing"]);
    assert.match(await tab.text("#lane-legend"), /maintain\(\): its calls.*closing: reads made/);
    const wrong = await tab.one("#track .impossible");
    const work = (await tab.all("#track .background"))
      .find((bar) => bar.left < wrong.right && bar.right > wrong.left);
    await tab.click(work);
    assert.match(await tab.text("#selection"), /^\d+ calls? · maintain\(\), from its first step/);
  }));

test("leads from a failure as found to its shrunk twin, each with its replay command", () =>
  onPageOf(lateLink.found, async (tab) => {
    const replayed = async () => (await tab.text("#replay code")).split(" replay ")[1];
    assert.equal(await replayed(), lateLink.found);
    await tab.follow("#twin a", page);
    assert.equal(await replayed(), lateLink.shrunk);
    assert.match(await tab.text("#facts"), /shrunk from/);
    assert.equal(folder.run(["replay", await replayed(), "--shrink-time", "0"]).status, 1);
    await tab.goBackTo(page);
    assert.equal(await replayed(), lateLink.found);
    await tab.follow("#twin a", page);
    await tab.follow("#twin a", page);
    assert.equal(await replayed(), lateLink.found);
  }));

test("takes no other round's file for a twin", async () => {
  const other = folder.read(lateLink.found).replace(/"round":\d+/, '"round":123456789');
  fs.writeFileSync(folder.path("link-late-link/other.jsonl"), other);
  for (const file of ["link-late-link/other.jsonl", lateLink.shrunk]) {
    await onPageOf(file, async (tab) => assert.deepEqual(await tab.all("#twin"), []));
  }
});

test("opens a use after free on the call that made it", () =>
  onPageOf(failureOf("skiplist-use-after-free").shrunk, async (tab) => {
    await tab.one("#track .selected.failing.pending");
    await tab.one("#legend-failing");
    const faults = await tab.texts("#steps .at-fault > .step > :first-child");
    assert.ok((await tab.text("#selection")).includes(`· ${faults.pop()},`));
    await tab.one("#legend-fault");
    assert.match(await tab.text("#order .reason"), /^The failure is not a wrong result/);
  }));

test("opens a failure on an unfinished call, and on none if all finished", async () => {
  const unfinished = [8, 9].map((thread) => operation(thread, "erase", thread, undefined, 5, null));
  for (const [kind, message, more, selected] of [
    ["hang", "While the threads ran, the structure made no progress", unfinished, ["erase(8)"]],
    ["crash", "While the threads ran, thread 9 crashed", unfinished, ["erase(9)"]],
    ["invariant", "the keys are out of order", [], []],
  ]) {
    await onPageOf([{ hindsight: 1, failure: { kind, message } }, ...churn(40), ...more],
      async (tab) => assert.deepEqual(await tab.texts("#track .selected"), selected));
  }
});

test("hides a long set-up rather than another thread's call on another key", () =>
  onPageOf([
    ...Array.from({ length: 99 },
      (_, i) => operation("set-up", "insert", i, true, 2 * i, 2 * i + 1)),
    operation(0, "contains", 7, false, 200, 203),
    operation(1, "insert", 99, true, 201, 202),
  ], async (tab) => {
    assert.deepEqual(await tab.texts("#track .bar"),
      ["insert(7) -> true", "contains(7) -> false", "insert(99) -> true"]);
    await tab.clickOn("#hide-setup");
    assert.equal(await tab.text("#count"), "101 operations");
  }));

const wrapper = { file: "src/atomic_word.hpp", line: 2, function: "db::Word::load" };
const caller = { file: "src/adaptive_radix_tree.hpp", line: 88, function: "db::art::Tree::find" };
const steps = [
  { thread: "thread 0", text: "contains(7) begins" },
  { thread: "thread 0", text: "load   epoch = 1", ...wrapper },
  { thread: "thread 0", text: "load   Leaf#1.count = 3  <==", ...caller, stack: 1 },
];
const explained = (more) => [{
  hindsight: 1,
  failure: {
    kind: "violation",
    cause: "It paused after tree.hpp:88.",
    trace: [steps[0], steps[2]],
    left_out: 1,
    trace_stacks: [{ frames: [wrapper, caller] }],
    ...more,
  },
  sources: [
    { file: wrapper.file, lines: [{ line: 2, text: "return word.load();" }] },
    { file: caller.file, lines: [{ line: 88, text: "  n = leaf->count.load();" }] },
  ],
}, operation(0, "contains", 7, true, 0, 1)];

test("shows the cause, and opens a step to its stack and each frame to its source", () =>
  onPageOf(explained(), async (tab) => {
    const style = (selector, property, part = "") => tab.evaluate(
      `getComputedStyle(document.querySelector("${selector}"), "${part}").${property}`);
    assert.equal(await tab.text("#cause"), "It paused after tree.hpp:88.");
    assert.ok((await tab.one("#cause")).bottom < (await tab.one("#timeline")).top);
    assert.deepEqual(await tab.texts("#steps .at-fault > .step > *"), ["thread 0",
      "load   Leaf#1.count = 3 at fault", "adaptive_radix_tree.hpp:88 Tree::find",
      "n = leaf->count.load();"]);
    assert.equal(await style("#steps div.step > :nth-child(2)", "content", "::before"), "none");
    assert.equal(await style("#steps summary > :nth-child(2)", "content", "::before"), '"▸"');
    await tab.clickOn("#steps summary");
    assert.equal(await style("#steps summary > :nth-child(2)", "content", "::before"), '"▾"');
    assert.deepEqual(await tab.texts(".opened .step > :nth-child(2)"),
      [wrapper.function, caller.function]);
    await tab.clickOn(".opened details:not(.shown-frame) summary");
    assert.match(await tab.text(".opened .opened mark"), /2 {2}return word.load/);
  }));

test("opens a step by keyboard", () =>
  onPageOf(explained(), async (tab) => {
    await tab.evaluate('document.querySelector("#steps summary").focus()');
    await tab.press("Enter");
    await tab.one("#steps mark");
  }));

test("shows the steps that are left out, or says how to get them", async () => {
  const count = async (tab) => (await tab.all("#steps .step")).length;
  await onPageOf(explained({ full_trace: steps }), async (tab) => {
    assert.match(await tab.text("#left-out"), /Show the 1 step that is left out/);
    assert.equal(await count(tab), 2);
    await tab.clickOn("#all-steps");
    assert.equal(await count(tab), 3);
    await tab.clickOn("#all-steps");
    assert.equal(await count(tab), 2);
  });
  await onPageOf(explained({ full_trace: steps }), async (tab) => assert.equal(await count(tab), 3),
    { options: ["--trace", "full"] });
  await onPageOf(explained(), async (tab) =>
    assert.match(await tab.text("#left-out"), /lacks the 1 step.*--trace full/));
});

test("is legible on a phone", async () => {
  for (const source of [explained(), lateLink.shrunk]) {
    await onPageOf(source, async (tab) => {
      await tab.evaluate('document.querySelector("#steps summary").click()');
      assert.ok(await tab.evaluate(
        "document.documentElement.scrollWidth <= document.documentElement.clientWidth"));
      const places = await tab.all("summary.step > :nth-child(3)");
      assert.ok(places.length > 0 && places.every((place) => place.width > 220));
    }, { width: 375, height: 667 });
  }
});
