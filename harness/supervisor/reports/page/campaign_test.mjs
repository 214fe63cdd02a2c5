// Runs a campaign, and opens its page and its JUnit file in headless Chromium.
import assert from "node:assert/strict";
import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { after, test } from "node:test";

import { Browser } from "./testing/browser.mjs";
import { Folder } from "./testing/folder.mjs";

const folder = new Folder();
const browser = new Browser(folder.path("profile"));
after(async () => {
  await browser.close();
  folder.remove();
});

const mutant = "mutant/baseline-check-then-act";
folder.write("night.json", [{
  structures: ["link/hash", mutant],
  workloads: ["swarm", "hot-key"],
  schedulers: "pct",
  seeds: 2,
  rounds: 2000,
  "shrink-time": 0,
}]);
folder.run(["campaign", "night.json", "--out", "out"]);
const lost = fs.readdirSync(folder.path("out/jobs")).find((name) => /^link.*hot.*-2\./.test(name));
fs.rmSync(folder.path(`out/jobs/${lost}`));

/** Reports a folder, and gives the test its page. It also demands a silent console. */
function reportTest(name, out, body) {
  test(name, async () => {
    const ran = folder.run(["report", out, "--html", "a #1/r%20.html", "--junit", "r.xml"]);
    assert.equal(ran.status, 1, ran.stderr);
    const tab = await browser.newTab();
    await tab.open(folder.path("a #1/r%20.html"));
    await body(tab, ran);
    assert.deepEqual(tab.problems, []);
    await tab.close();
  });
}

/** Each test case's name, and the tag and type of what is wrong with it. */
function junitCases(tab) {
  return tab.evaluate(`(() => {
    const text = ${JSON.stringify(folder.read("r.xml"))};
    const xml = new DOMParser().parseFromString(text, "text/xml");
    if (xml.querySelector("parsererror")) throw new Error(xml.documentElement.textContent);
    return [...xml.querySelectorAll("testsuites > testsuite > testcase")].map((one) => [
      one.getAttribute("name"),
      ...[...one.querySelectorAll(":not(system-out)")]
        .map((child) => child.tagName + " " + child.getAttribute("type")),
    ]);
  })()`);
}

reportTest("shows the matrix, with each cell's coverage", "out", async (tab) => {
  assert.equal(await tab.text("h1"), "FAIL night");
  assert.deepEqual(await tab.texts("thead th"), ["swarm pct", "hot-key pct"]);
  assert.deepEqual(await tab.texts("tbody th"), ["link/hash", mutant]);
  assert.match(await tab.text("td.PASS"), /^2 passed4,000 rounds[\d,]+ operations\d+% overlapped/);
  assert.match(await tab.text("td.UNKNOWN"), /^1 passed, 1 missing2,000 rounds/);
  assert.deepEqual(await tab.texts("td.FAIL a[href='#cause-1']"), ["2 failed", "2 failed"]);
  assert.deepEqual(await tab.texts("#missing li"), ["link/hash hot-key pct seed=2"]);
  assert.deepEqual(await tab.texts("#coverage h3"), ["link/hash"]);
  assert.match((await tab.texts("#coverage p"))[0], /^coverage: of \d+ lines/);
});

reportTest("groups failures by cause, and links each to its own page", "out", async (tab) => {
  assert.equal(await tab.text("section h3"), `FAIL ${mutant}: not linearizable 4 jobs`);
  const links = await tab.evaluate(
    "[...document.querySelectorAll('#cause-1 a')].map((a) => a.href)");
  assert.equal(new Set(links).size, 4);
  for (const link of links) {
    await tab.open(fileURLToPath(link));
    await tab.one("#track .impossible");
  }
});

reportTest("leads to a failure's page and back", "out", async (tab) => {
  const failure = await tab.evaluate("document.querySelector('#cause-1 a').href");
  const replay = await tab.text("#cause-1 pre");
  await tab.follow("#cause-1 a", fileURLToPath(failure));
  assert.equal(await tab.text("#replay code"), replay);
  await tab.follow("#campaign a", folder.path("a #1/r%20.html"));
  assert.equal(await tab.text("h1"), "FAIL night");
});

reportTest("writes one test case for each job", "out", async (tab) => {
  assert.deepEqual(await junitCases(tab), [1, 2].flatMap((seed) => [
    [`link/hash swarm pct seed=${seed}`],
    [`${mutant} swarm pct seed=${seed}`, "failure violation"],
    [`link/hash hot-key pct seed=${seed}`, ...(seed === 2 ? ["error missing"] : [])],
    [`${mutant} hot-key pct seed=${seed}`, "failure violation"],
  ]));
});

const markup = "<img src=x>\"&amp;]]>";
const hostile = `${markup}\u001B[31m\uFFFF`;
fs.mkdirSync(folder.path("odd/jobs"), { recursive: true });
folder.write("odd/campaign-plan.json", [{
  hindsight: 1, campaign: hostile, options: [hostile], remarks: [hostile], seeds: [1],
  cells: [[hostile, hostile, "key"]],
}]);
const stem = "img-src-x-amp-u001b-31m";
folder.write(`odd/jobs/${stem}-${stem}-key-1.json`, [{
  hindsight: 1, finished: true, cause: hostile,
  result: {
    verdict: "fail", rounds: 1, message: hostile, counters: { [hostile]: 0 },
    failure: { kind: hostile, file: `../../${hostile}` },
  },
}]);

reportTest("keeps a stranger's text as text", "odd", async (tab, ran) => {
  assert.equal(await tab.evaluate("document.querySelectorAll('img').length"), 0);
  for (const part of ["h1", ".remark", "code", "thead th", "tbody th", "h3", ".message", "pre"])
    assert.ok((await tab.text(part)).includes(markup), part);
  const [[name, problem]] = await junitCases(tab);
  assert.ok(name.startsWith(markup) && problem.startsWith(`failure ${markup}`));
  assert.ok(!(ran.stdout + ran.stderr).includes("\u001B"));
});
