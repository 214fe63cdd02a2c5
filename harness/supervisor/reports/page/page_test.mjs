// Opens real pages in headless Chromium, and uses them as a reader would.
import assert from "node:assert/strict";
import { after, test } from "node:test";

import { Browser, modifiers } from "./testing/browser.mjs";
import { Folder, churn, lostInsert, operation } from "./testing/folder.mjs";

const folder = new Folder();
const browser = new Browser(folder.path("profile"));
after(async () => {
  await browser.close();
  folder.remove();
});

const bars = "#track .bar";
const impossible = "#track .impossible";

/** Every test also demands a silent console and no request. */
function pageTest(name, lines, body) {
  test(name, async () => {
    folder.write("history.jsonl", lines);
    const ran = folder.run(["report", "history.jsonl", "--html", "page.html"]);
    assert.match(ran.stderr, /Wrote page.html/);
    const tab = await browser.newTab();
    await tab.open(folder.path("page.html"));
    await body(tab);
    assert.deepEqual(tab.problems, []);
    await tab.close();
  });
}

async function assertWitnessInView(tab) {
  const track = await tab.one("#track");
  const witness = await tab.all("#track .witness");
  assert.deepEqual(witness.map((bar) => bar.text), ["insert(7) -> true", "contains(7) -> false"]);
  for (const bar of witness) assert.ok(bar.left >= track.left && bar.right <= track.right);
}

const nearWitness = [...churn(400), ...lostInsert(2000, 2020)];

test("the watch for errors and requests sees both", async () => {
  folder.write("noisy.html", ['<img src="absent.png"><script>console.error("noise")</script>']);
  const tab = await browser.newTab();
  await tab.open(folder.path("noisy.html"));
  assert.match(tab.problems.join("\n"), /console: .*noise/);
  assert.match(tab.problems.join("\n"), /request for .*absent.png/);
  await tab.close();
});

pageTest("opens on the witness, and explains it", nearWitness, async (tab) => {
  assert.equal(await tab.text("h1"), "FAIL history.jsonl: not linearizable");
  assert.match(await tab.text("#sentences"), /contains\(7\).*true/);
  assert.equal(await tab.text("#count"), "402 operations");
  await assertWitnessInView(tab);
  assert.match(await tab.text("#witness .impossible"), /line 402impossible: had to be true/);
  assert.deepEqual(await tab.all("#order"), []);
});

pageTest("zooms and pans by pointer", nearWitness, async (tab) => {
  const first = await tab.one(impossible);
  await tab.click(await tab.one("#zoom-in"));
  const zoomed = await tab.one(impossible);
  assert.ok(Math.abs(zoomed.width - 1.5 * first.width) < 1);
  await tab.mouse("mouseWheel", zoomed, { deltaX: 0, deltaY: 150, modifiers: modifiers.ctrl });
  const shrunk = await tab.one(impossible);
  assert.ok(shrunk.width < first.width);
  await tab.drag(shrunk, -100);
  assert.ok(Math.abs((await tab.one(impossible)).left - (shrunk.left - 100)) < 1);
  await tab.click(await tab.one("#fit"));
  assert.ok((await tab.one(impossible)).width < first.width / 5);
  await tab.click(await tab.one("#to-witness"));
  assert.deepEqual(await tab.one(impossible), first);
});

pageTest("filters by key, and shows details on hover", nearWitness, async (tab) => {
  await tab.press("/");
  await tab.type("2");
  assert.equal(await tab.text("#count"), "100 of 402 operations");
  assert.deepEqual(await tab.texts("#lanes .lane"), ["thread 2"]);
  assert.deepEqual(new Set(await tab.texts(bars)),
    new Set(["insert(2) -> true", "erase(2) -> true"]));
  await tab.hover((await tab.all(bars))[1]);
  assert.equal(await tab.text("#tooltip"),
    "erase(2) -> true\nthread 2, history line 7\ncalled 60\nreturned 85");
  await tab.hover(await tab.one("h1"));
  assert.deepEqual(await tab.all("#tooltip"), []);
  await tab.type("2");
  assert.deepEqual([await tab.text("#count"), await tab.all(bars)], ["0 of 402 operations", []]);
  await tab.click(await tab.one("#witness-only"));
  assert.equal(await tab.text("#count"), "2 of 402 operations");
});

pageTest("zooms in on a double-click, on a bar or on a crowd", nearWitness, async (tab) => {
  const first = await tab.one(impossible);
  await tab.doubleClick(first);
  const zoomed = await tab.one(impossible);
  assert.ok(Math.abs(zoomed.width - 1.5 * first.width) < 1);
  assert.ok(Math.abs(zoomed.left + zoomed.width / 2 - (first.left + first.width / 2)) < 2);
  await tab.press("0");
  const [crowd] = await tab.all("#track .crowd");
  await tab.hover(crowd);
  assert.match(await tab.text("#tooltip"), /Double-click to zoom in/);
  await tab.doubleClick(crowd);
  assert.deepEqual(await tab.all("#track .crowd"), []);
  assert.ok((await tab.texts(bars)).includes("insert(0) -> true"));
});

pageTest("selects the bar that is clicked, and none beside it", nearWitness, async (tab) => {
  const [insert] = await tab.all("#track .witness");
  await tab.click(insert);
  assert.equal(await tab.text("#track .selected"), "insert(7) -> true");
  await tab.click({ ...insert, x: insert.x - insert.width });
  assert.equal(await tab.text("#selection"), "");
});

pageTest("after Back, its controls say what is drawn", nearWitness, async (tab) => {
  folder.write("elsewhere.html", ["<p>elsewhere</p>"]);
  await tab.clickOn("#witness-only");
  assert.equal(await tab.text("#count"), "2 of 402 operations");
  await tab.open(folder.path("elsewhere.html"));
  await tab.goBackTo(folder.path("page.html"));
  assert.equal(await tab.text("#count"), "402 operations");
  assert.equal(await tab.evaluate('document.getElementById("witness-only").checked'), false);
  await tab.clickOn("#witness-only");
  assert.equal(await tab.text("#count"), "2 of 402 operations");
});

pageTest("leaves the key filter on Enter, and clears it on Escape", nearWitness, async (tab) => {
  for (const [key, count] of [["Enter", "100 of 402 operations"], ["Escape", "402 operations"]]) {
    await tab.press("/");
    await tab.type("2");
    await tab.press(key);
    assert.equal(await tab.text("#count"), count);
    await tab.press("Home");
    assert.match(await tab.text("#selection"), key === "Enter" ? /^insert\(2\)/ : /^insert\(0\)/);
  }
});

for (const threads of [20, 3000]) {
  pageTest(`fits all of ${threads} threads, and zooms back in on one`,
    Array.from({ length: threads }, (_, i) => operation(i, "contains", i, false, i, i + 3)),
    async (tab) => {
      await tab.press("End");
      await tab.clickOn("#fit");
      const [frame, track] = [await tab.one("#timeline"), await tab.one("#track")];
      assert.ok(track.top >= frame.top && track.bottom <= frame.bottom);
      const drawn = await tab.all(bars);
      assert.ok(drawn.length >= 20 && drawn.length < 200);
      assert.ok(drawn[0].top < frame.top + 8 && drawn[0].left < track.left + 20);
      const last = await tab.one("#track .selected");
      assert.ok(last.bottom <= frame.bottom && last.bottom > frame.bottom - 8);
      assert.match((await tab.texts("#lanes .lane"))[0], /^thread 0/);
      await tab.doubleClick(drawn[drawn.length >> 1]);
      const lanes = await tab.all("#lanes .lane");
      assert.ok(lanes.every((lane) => lane.height === 32));
      assert.ok(lanes.some((lane) => Math.abs(lane.text.split(" ")[1] / threads - 0.5) < 0.02));
    });
}

pageTest("works by keyboard alone", nearWitness, async (tab) => {
  const selectedAfter = async (key) => {
    await tab.press(key);
    await tab.one("#track .selected");
    return (await tab.text("#selection")).split(" · ")[1];
  };
  assert.equal(await selectedAfter("Home"), "thread 0, history line 1");
  assert.equal(await selectedAfter("ArrowRight"), "thread 1, history line 2");
  assert.equal(await selectedAfter("ArrowDown"), "thread 2, history line 3");
  assert.equal(await selectedAfter("End"), "thread 3, history line 400");
  assert.equal(await selectedAfter("w"), "thread 9, history line 402");
  const before = await tab.one(impossible);
  await tab.press("-");
  assert.ok((await tab.one(impossible)).width < before.width);
  for (let i = 0; i < 2; ++i) await tab.press("ArrowRight", modifiers.shift);
  assert.deepEqual(await tab.all(impossible), []);
});

pageTest("marks the witness by more than colour, in light and dark", nearWitness, async (tab) => {
  const style = (selector, property, part = "") => tab.evaluate(
    `getComputedStyle(document.querySelector("${selector}"), "${part}").${property}`);
  await tab.setColorScheme("light");
  const light = await style("body", "backgroundColor");
  await tab.setColorScheme("dark");
  assert.notEqual(await style("body", "backgroundColor"), light);
  assert.equal(await style(impossible, "content", "::before"), '"✗"');
  assert.equal(await style("#track .witness", "borderTopWidth"), "2px");
  assert.equal(await style("#track .bar:not(.witness)", "borderTopWidth"), "1px");
});

pageTest("shows a legal order, with each point inside its bar", [
  { hindsight: 1, model: "versioned-map", initial: [[3, { value: 6, version: 1 }]] },
  operation(0, "put", 3, undefined, 0, null, { value: -7, version: 2 }),
  operation(1, "get", 3, { value: 6, version: 1 }, 1, 2),
  operation(1, "get", 3, { value: -7, version: 2 }, 3, 4),
], async (tab) => {
  const order = ["get(3) -> 6 (version 1)", "put(3, -7, version 2)", "get(3) -> -7 (version 2)"];
  assert.deepEqual(await tab.texts("#order .row > :nth-child(2)"),
    order.map((text, i) => `${i + 1}. ${text}`));
  const boxes = await tab.all(bars);
  const points = (await tab.all("#track .point")).map((point) => point.x + point.width / 2);
  boxes.forEach((box, i) => assert.ok(box.left < points[i] && points[i] < box.right));
  assert.ok(points[1] < points[0] && points[0] < points[2]);
  await tab.click((await tab.all("#order .row"))[1]);
  assert.match(await tab.text("#selection"),
    /never returned · number 2 in the legal order · at first, key 3 holds 6 \(version 1\)/);
});

pageTest("lists the calls that its legal order leaves out", [
  operation(0, "insert", 3, undefined, 0, null),
  operation(1, "contains", 3, false, 1, 2),
], async (tab) => {
  assert.match(await tab.text("#order .left-out p"), /leaves out 1 call that never returned/);
  await tab.clickOn("#order .left-out .row");
  assert.equal(await tab.text("#track .selected"), "insert(3)");
});

pageTest("shows an operation that the sentence names and the witness does not need", [
  operation(0, "get", 3, 4, 0, 1),
  operation(1, "put", 3, undefined, 2, 3, { value: 4 }),
], async (tab) => {
  assert.match(await tab.text("#sentences"), /put\(3, 4\) had not been called yet/);
  assert.deepEqual(await tab.texts("#track .witness"), ["get(3) -> 4", "put(3, 4)"]);
  assert.match((await tab.texts("#witness .row"))[1], /put\(3, 4\).*for context/);
});

const [older, newer] = ["1", "2"].map((end) => "-".repeat(300) + end);
pageTest("shows where long strings differ", [
  operation(0, "put", 3, undefined, 0, 1, { value: older }),
  operation(0, "put", 3, undefined, 2, 3, { value: newer }),
  operation(1, "get", 3, older, 4, 5),
], async (tab) => {
  const shown = '"--------...----------';
  const labels = [`put(3, ${shown}1")`, `put(3, ${shown}2")`, `get(3) -> ${shown}1"`];
  assert.deepEqual(await tab.texts(bars), labels);
  assert.deepEqual(await tab.texts("#witness .row > :nth-child(2)"), labels);
});

pageTest("ranks times, keeps them exact, and overlaps equal ones", [
  '{"thread":0,"op":"write","value":9007199254740993,"call":-1.25,"return":3}',
  '{"thread":0,"op":"read","result":null,"call":3,"return":4}',
  '{"thread":1,"op":"read","result":9007199254740993,' +
    '"call":18446744073709551613,"return":18446744073709551615}',
], async (tab) => {
  const [write, touching, late] = await tab.all(bars);
  assert.ok(touching.left < write.right && touching.top >= write.bottom);
  assert.ok(late.left > touching.right && late.left - touching.right < 20);
  await tab.hover(late);
  assert.match(await tab.text("#tooltip"),
    /-> 9007199254740993\n.*\ncalled 18446744073709551613.00\nreturned 18446744073709551615.00/);
  await tab.hover(write);
  assert.match(await tab.text("#tooltip"), /called -1.25\nreturned 3.00/);
  assert.deepEqual(await tab.all("#key"), []);
});

const markup = "</script><img src=x onerror=alert(1)><!--<script>$&";
const frame = { file: markup, line: 2, function: markup };

pageTest("shows steps and stacks beside their source, and users' text as text", [
  {
    hindsight: 1,
    structure: markup,
    failure: {
      kind: "crash",
      message: `${markup}\u001b`,
      output: markup,
      cause: markup,
      trace: [{ thread: markup, text: markup, ...frame }, { thread: "thread 1", text: "erase(5)" }],
      stacks: [{ thread: markup, frames: [frame] }],
    },
    sources: [{ file: markup, lines: [{ line: 1, text: "above" }, { line: 2, text: markup }] }],
  },
  operation(markup, "put", markup, true, 0, 1, { value: markup }),
  operation(1, "get", "other", null, 2, 3),
], async (tab) => {
  assert.equal(await tab.text("h1"), `FAIL ${markup}: crash`);
  assert.ok((await tab.text("#sentences")).startsWith(`${markup}\\`));
  assert.equal(await tab.text("#output pre"), markup);
  assert.equal(await tab.text("#stacks h3"), `Where ${markup} was left`);
  assert.equal(await tab.text("#cause"), markup);
  for (const section of ["#trace", "#stacks"]) {
    assert.equal((await tab.text(`${section} summary > :nth-child(2)`)).trim(), markup);
    assert.equal(await tab.text(`${section} summary > :nth-child(4)`), markup);
  }
  assert.deepEqual(await tab.all("#trace pre"), []);
  await tab.click(await tab.one("#trace summary"));
  assert.ok((await tab.text("#trace pre")).endsWith(`     1  above\n>    2  ${markup}\n`));
  await tab.press("/");
  await tab.type(markup);
  await tab.hover(await tab.one(bars));
  assert.ok((await tab.text("#tooltip")).startsWith(`put("${markup}", "${markup}") -> true`));
  assert.equal(await tab.evaluate("document.images.length + document.scripts.length"), 2);
});

pageTest("brings a witness together across many threads, and scrolls through them", [
  ...Array.from({ length: 300 }, (_, i) => operation(i, "contains", 1, false, 0, 1)),
  operation(0, "insert", 7, true, 2, 3),
  operation(299, "contains", 7, false, 4, 5),
], async (tab) => {
  await assertWitnessInView(tab);
  assert.deepEqual(await tab.texts("#lanes .lane"), ["thread 0", "thread 299"]);
  await tab.press("/");
  await tab.type("1");
  await tab.click((await tab.all(bars))[0]);
  await tab.press("End");
  assert.equal((await tab.texts("#lanes .lane")).pop(), "thread 299");
  assert.ok((await tab.one("#track .selected")).bottom <= (await tab.one("#timeline")).bottom);
  assert.ok((await tab.all(bars)).length < 30);
});

pageTest("shows the region around the witness of a long history, and says so",
  [...churn(110000), ...lostInsert(0, 1090000)], async (tab) => {
    assert.match(await tab.text("#notice"), /100,000 of the 110,002 operations: the witness, and/);
    assert.equal(await tab.text("#count"), "2 of 100,000 operations");
    await assertWitnessInView(tab);
    await tab.press("/");
    await tab.type(" ");
    await tab.click(await tab.one("#fit"));
    assert.equal(await tab.text("#count"), "100,000 operations");
    assert.ok((await tab.all(bars)).length < 20);
    await tab.one(impossible);
  });

pageTest("lists a long order in parts", churn(450), async (tab) => {
  assert.equal((await tab.all("#order .row")).length, 200);
  await tab.evaluate('document.querySelector("#order .more:not([hidden])").focus()');
  await tab.press("Enter");
  assert.equal((await tab.all("#order .row")).length, 400);
  assert.equal(await tab.text("#order .more"), "Show later (50 more)");
});

pageTest("draws an empty history", [], async (tab) => {
  for (const key of ["ArrowRight", "ArrowDown", "End", "0", "w"]) await tab.press(key);
  assert.equal(await tab.text("#count"), "0 operations");
});
