// Drives headless Chromium through the DevTools protocol, on a pipe: no server and no port.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { pathToFileURL } from "node:url";

const flags = [
  "--headless", "--remote-debugging-pipe", "--disable-gpu", "--disable-quic", "--no-first-run",
  "--disable-background-networking", "--disable-component-update", "--disable-sync",
  "--disable-dev-shm-usage",
  "--disable-back-forward-cache", // so that Back always loads a page afresh, as it may
];

export const modifiers = { ctrl: 2, shift: 8 };

export class Browser {
  /** `profile` is an empty folder for Chromium's own files. */
  constructor(profile) {
    const asRoot = process.getuid() === 0 ? ["--no-sandbox"] : []; // or it refuses to start
    this.process = spawn("chromium", [...flags, ...asRoot, `--user-data-dir=${profile}`],
      { stdio: ["ignore", "ignore", "pipe", "pipe", "pipe"] });
    this.awaited = new Map();
    this.tabs = new Map();
    this.lastId = 0;

    let log = "";
    this.process.stderr.on("data", (text) => (log += text));
    this.process.on("exit", () => {
      for (const { reject } of this.awaited.values()) reject(new Error(`Chromium ended: ${log}`));
    });
    let unread = "";
    this.process.stdio[4].setEncoding("utf8").on("data", (text) => {
      const messages = (unread + text).split("\0");
      unread = messages.pop();
      for (const message of messages) this.receive(JSON.parse(message));
    });
  }

  receive({ id, result, error, method, params, sessionId }) {
    if (this.tabs.has(sessionId) && method) this.tabs.get(sessionId).notice(method, params);
    if (!this.awaited.has(id)) return;
    const { resolve, reject } = this.awaited.get(id);
    this.awaited.delete(id);
    if (error) reject(new Error(error.message));
    else resolve(result);
  }

  send(method, params = {}, sessionId = undefined) {
    const id = ++this.lastId;
    this.process.stdio[3].write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
    return new Promise((resolve, reject) => this.awaited.set(id, { resolve, reject }));
  }

  async newTab({ width = 1200, height = 800 } = {}) {
    const { targetId } = await this.send("Target.createTarget", { url: "about:blank" });
    const { sessionId } = await this.send("Target.attachToTarget", { targetId, flatten: true });
    const tab = new Tab(this, targetId, sessionId);
    this.tabs.set(sessionId, tab);
    for (const domain of ["Page", "Runtime", "Log", "Network"]) await tab.send(`${domain}.enable`);
    await tab.send("Emulation.setDeviceMetricsOverride",
      { width, height, deviceScaleFactor: 1, mobile: false });
    return tab;
  }

  async close() {
    const ended = once(this.process, "close");
    this.send("Browser.close").catch(() => {}); // it may end before it answers
    await ended;
  }
}

class Tab {
  constructor(browser, targetId, sessionId) {
    this.send = (method, params) => browser.send(method, params, sessionId);
    this.close = () => browser.send("Target.closeTarget", { targetId });
    /** Everything on the console, and every request but those for the pages that it opened. */
    this.problems = [];
    this.urls = new Set();
  }

  notice(method, params) {
    if (method === "Page.loadEventFired" && this.loaded) this.loaded();
    if (method === "Network.requestWillBeSent" && !this.urls.has(params.request.url)) {
      this.problems.push(`request for ${params.request.url}`);
    }
    if (/^(Runtime\.(consoleAPICalled|exceptionThrown)|Log\.entryAdded)$/.test(method)) {
      this.problems.push(`console: ${JSON.stringify(params)}`);
    }
  }

  /** Runs `action`, and returns once the page at `path` has been loaded and painted. */
  async arriveAt(path, action) {
    this.urls.add(pathToFileURL(path).href);
    const loaded = new Promise((resolve) => (this.loaded = resolve));
    await action();
    await loaded;
    await this.painted();
  }

  open(path) {
    return this.arriveAt(path, () => this.send("Page.navigate", { url: pathToFileURL(path).href }));
  }

  /** Clicks a link that leads to `path`. */
  async follow(selector, path) {
    const { x, y } = await this.evaluate(`(() => {
      const link = document.querySelector(${JSON.stringify(selector)});
      link.scrollIntoView({ block: "nearest" });
      return link.getClientRects()[0].toJSON();
    })()`);
    await this.arriveAt(path, async () => {
      for (const type of ["mousePressed", "mouseReleased"]) {
        await this.send("Input.dispatchMouseEvent",
          { type, x: x + 4, y: y + 4, button: "left", clickCount: 1 });
      }
    });
  }

  async goBackTo(path) {
    const { currentIndex, entries } = await this.send("Page.getNavigationHistory");
    await this.arriveAt(path,
      () => this.send("Page.navigateToHistoryEntry", { entryId: entries[currentIndex - 1].id }));
  }

  async evaluate(expression) {
    const { result, exceptionDetails } = await this.send("Runtime.evaluate",
      { expression, returnByValue: true, awaitPromise: true });
    if (exceptionDetails) throw new Error(`${expression}: ${result.description}`);
    return result.value;
  }

  painted() {
    return this.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))");
  }

  /** The text and the box of each visible element that matches. */
  all(selector) {
    return this.evaluate(`[...document.querySelectorAll(${JSON.stringify(selector)})]
      .filter((found) => found.checkVisibility())
      .map((found) => ({ text: found.textContent, ...found.getBoundingClientRect().toJSON() }))`);
  }

  async one(selector) {
    const found = await this.all(selector);
    if (found.length !== 1) throw new Error(`${found.length} visible elements match ${selector}`);
    return found[0];
  }

  async texts(selector) {
    return (await this.all(selector)).map((found) => found.text);
  }

  async text(selector) {
    return (await this.one(selector)).text;
  }

  /** An event at the middle of `box`, or `offset` pixels to the right of that. */
  async mouse(type, box, { offset = 0, ...more } = {}) {
    const at = { x: box.x + box.width / 2 + offset, y: box.y + box.height / 2 };
    await this.send("Input.dispatchMouseEvent", { type, ...at, ...more });
    await this.painted();
  }

  hover(box) {
    return this.mouse("mouseMoved", box);
  }

  async drag(box, offset) {
    await this.mouse("mousePressed", box, { button: "left", clickCount: 1 });
    if (offset !== 0) await this.mouse("mouseMoved", box, { button: "left", buttons: 1, offset });
    await this.mouse("mouseReleased", box, { button: "left", clickCount: 1, offset });
  }

  click(box) {
    return this.drag(box, 0);
  }

  /** Scrolls to the one element that matches, and clicks it. */
  async clickOn(selector) {
    await this.one(selector);
    await this.evaluate(`[...document.querySelectorAll(${JSON.stringify(selector)})]
      .find((found) => found.checkVisibility()).scrollIntoView({ block: "nearest" })`);
    await this.click(await this.one(selector));
  }

  async doubleClick(box) {
    for (const clickCount of [1, 2]) {
      await this.mouse("mousePressed", box, { button: "left", clickCount });
      await this.mouse("mouseReleased", box, { button: "left", clickCount });
    }
  }

  async press(key, held = 0) {
    const text = key === "Enter" ? "\r" : undefined;
    await this.send("Input.dispatchKeyEvent", { type: "keyDown", key, text, modifiers: held });
    await this.send("Input.dispatchKeyEvent", { type: "keyUp", key, modifiers: held });
    await this.painted();
  }

  async type(text) {
    await this.send("Input.insertText", { text });
    await this.painted();
  }

  setColorScheme(value) {
    return this.send("Emulation.setEmulatedMedia",
      { features: [{ name: "prefers-color-scheme", value }] });
  }
}
