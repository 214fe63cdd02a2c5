// The size of the page for each history given, and how soon it can be used. See results/page.md.
import fs from "node:fs";
import { basename } from "node:path";
import { performance } from "node:perf_hooks";

import { Browser } from "./testing/browser.mjs";
import { Folder } from "./testing/folder.mjs";

const runs = 5;
const targets = [5, 2]; // megabytes, and seconds until usable

async function secondsFor(action) {
  const start = performance.now();
  await action();
  return (performance.now() - start) / 1000;
}

/** Seconds to open the page and select an operation, and then to draw all of it at once. */
async function measureOnce(browser, page) {
  const tab = await browser.newTab();
  await tab.send("Performance.enable");
  const usable = await secondsFor(async () => {
    await tab.open(page);
    await tab.press("ArrowRight");
    await tab.one("#track .selected");
  });
  const { metrics } = await tab.send("Performance.getMetrics");
  const processor = metrics.find((metric) => metric.name === "ProcessTime").value;
  await tab.press("/");
  await tab.type(" ");
  await tab.evaluate('document.getElementById("timeline").focus()');
  const fit = await secondsFor(() => tab.press("0"));
  if (tab.problems.length > 0) throw new Error(tab.problems.join("\n"));
  await tab.close();
  return { usable, processor, fit };
}

async function measure(browser, folder, history) {
  const ran = folder.run(["report", history, "--html", "page.html"]);
  if (ran.status > 1) throw new Error(ran.stderr);
  const results = [];
  for (let i = 0; i < runs; ++i) results.push(await measureOnce(browser, folder.path("page.html")));
  const sorted = (name) => results.map((result) => result[name]).sort((a, b) => a - b);
  const figures = [fs.statSync(folder.path("page.html")).size / 1e6,
    sorted("usable")[runs >> 1], sorted("usable")[runs - 1],
    sorted("processor")[runs >> 1], sorted("fit")[runs >> 1]];
  printRow(basename(history, ".jsonl"), figures.map((figure, column) =>
    figure > (targets[column] ?? Infinity) ? `**${figure.toFixed(2)}**` : figure.toFixed(2)));
}

function printRow(label, cells) {
  console.log(`| ${[label, ...cells].join(" | ")} |`);
}

async function main() {
  const folder = new Folder();
  const browser = new Browser(folder.path("profile"));
  try {
    const columns = ["MB", "Usable", "Worst", "Processor", "Fit all"];
    printRow("History", columns);
    printRow("---", columns.map(() => "---"));
    for (const history of process.argv.slice(2)) await measure(browser, folder, history);
  } finally {
    await browser.close();
    folder.remove();
  }
}

main();
