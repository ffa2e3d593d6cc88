import { refreshDashboard } from "./dashboard.js";
import { Detail } from "./detail.js";
import { all, amendAddress, maybe, on, one, opensElsewhere, parameter, preference, report, request, toast, withParameters } from "./dom.js";
import { showFilter } from "./filter.js";
import { useField } from "./inspector.js";
import { List } from "./list.js";
import { Socket } from "./socket.js";
import { clock, modes, showTimes } from "./times.js";

/** Keeps the list, the detail and the address in step. The address is the state: every change goes through it. */
class Workbench {
  list = new List();
  detail = new Detail();
  bench = one("#bench");
  /** On the live page, the current recording. */
  capture = this.bench.dataset.capture ?? "";
  isLive = "live" in this.bench.dataset;
  ofFrames = this.bench.dataset.view === "frames";
  status = { state: this.bench.dataset.state, progress: 0, frames: -1, seq: -1 };
  socket = new Socket(this.capture, (message) => this.receive(message));
  /** The permalink that the detail shows. */
  shown = maybe(".detail") ? location.pathname : "";
  lost = false;
  refreshTimer = 0;
  steppedAt = 0;

  constructor() {
    clock.start = Number(this.bench.dataset.start);
    this.list.following = this.list.shifting = this.isLive;
    this.list.onSelect = (item) => this.select(item);
    this.list.onMove = (item) => this.go(this.pathOf(item), { frame: "", field: "" }, true);
    this.list.onChange = () => this.showCount();
    this.setTimes(parameter("times") || clock.mode);
    if (one("#filter").ariaInvalid !== "true") this.render();
    if (!this.shown) this.list.element.focus({ preventScroll: true });
  }

  get listPath() {
    return this.isLive ? "/live" : `/c/${this.capture}${this.ofFrames ? "/frames" : ""}`;
  }

  get selection() {
    const [, capture, , key] = /^\/c\/(\w+)\/([tf])\/([\d.]+)$/.exec(location.pathname) ?? [];
    return key && (this.isLive || capture === this.capture) ? { capture, key } : undefined;
  }

  /** @param {import("./rows.js").Item} item */
  pathOf({ capture, key }) {
    return `/c/${capture}/${this.ofFrames ? "f" : "t"}/${key}`;
  }

  /**
   * @param {string} path
   * @param {Record<string, string | number>} parameters
   */
  go(path, parameters, replace = false) {
    history[replace ? "replaceState" : "pushState"](null, "", withParameters(path + location.search, { offset: "", ...parameters }));
    return this.render();
  }

  /** @param {import("./rows.js").Item} item */
  select(item) {
    const path = this.pathOf(item);
    if (path === location.pathname) return;
    // Stepping through rows leaves one entry in the history, not one for each.
    const stepping = performance.now() - this.steppedAt < 700 && this.selection !== undefined;
    this.steppedAt = performance.now();
    this.go(path, { frame: "", field: "" }, stepping);
  }

  async render() {
    const view = this.ofFrames ? "frames" : parameter("legs") ? "transactions" : "flows";
    const rows = this.isLive ? withParameters("/live/rows", { site: parameter("site") }) : `/c/${this.capture}/rows`;
    const address = withParameters(rows, { view, filter: parameter("filter"), sort: parameter("sort"), columns: parameter("columns") });
    const item = this.selection;
    const path = location.pathname;
    const work = [];
    if (address !== this.list.rows.address) {
      this.showChoices(view);
      work.push(this.list.open(address));
    }
    if (!item) this.detail.close();
    else if (location.pathname !== this.shown) work.push(this.detail.load(location.href).then(() => this.list.keepInView()));
    this.shown = item ? path : "";
    try {
      await Promise.all(work);
      if (item && path === location.pathname) await this.list.reveal(item);
    } catch (error) {
      report(error);
    }
  }

  /** @param {string} view */
  showChoices(view) {
    showFilter(parameter("filter"));
    const sort = parameter("sort") || "time";
    for (const button of all("[data-sort]")) {
      const sorted = button === maybe(`[data-sort="${CSS.escape(sort.replace("-", ""))}"]`);
      /** @type {HTMLElement} */ (button.parentElement).ariaSort = sorted ? (sort.startsWith("-") ? "descending" : "ascending") : null;
    }
    for (const link of /** @type {HTMLAnchorElement[]} */ (all("[data-export]"))) link.href = withParameters(link.href, { of: view });
    for (const box of /** @type {HTMLInputElement[]} */ (all("#legs"))) box.checked = view === "transactions";
  }

  showCount() {
    const { total, progress, empty, start, name } = this.list.rows.batch;
    const indexing = this.status.state === "indexing";
    const noun = this.ofFrames ? "frame" : parameter("legs") ? "transaction" : "flow";
    const state = this.lost ? ", reconnecting…" : indexing || progress < 1 ? " so far" : "";
    one("#count").textContent = `${total.toLocaleString("en")} ${noun}${total === 1 ? "" : "s"}${state}`;
    Object.assign(one("#progress"), { hidden: !indexing && progress === 1, value: progress * (indexing ? this.status.progress : 1) });
    one("#empty").hidden = total > 0 || progress < 1;
    if (empty) one("#empty").innerHTML = empty;
    one("#follow").hidden = this.list.following || (!this.isLive && this.status.state !== "live");
    if (total > 0) clock.start = start;
    if (name && this.isLive) Object.assign(one(".capture-name"), { textContent: name, title: name });
  }

  /** @param {import("./socket.js").Message} message */
  receive(message) {
    const wasLost = this.lost;
    this.lost = message.type === "lost";
    if (this.lost !== wasLost) this.showCount();
    if (wasLost && !this.lost) toast(""); // it may say that the server cannot be reached
    if (message.type === "tree") this.detail.showTree(message.frame, message.html);
    else if (message.type === "error") toast(message.error);
    else if (message.type === "progress") this.advance(message, wasLost);
    else if (message.type === "counters") this.count(message.capture);
    else if (this.lost && this.isLive) {
      // After a restart this recording may be gone, and another have begun.
      request(withParameters("/api/live", { site: parameter("site") })).then(async (response) => this.count((await response.json()).capture), () => {});
    }
  }

  /**
   * @param {import("./socket.js").Message} status
   * @param {boolean} force
   */
  advance({ state, progress, frames, seq }, force) {
    const before = this.status;
    this.status = { state, progress, frames, seq };
    const changed = force || state !== before.state || (before.seq < 0 ? state !== "ready" : this.ofFrames ? frames !== before.frames : seq !== before.seq);
    if (!changed || this.refreshTimer || !this.list.rows.address) return;
    this.refreshTimer = setTimeout(() => {
      this.refreshTimer = 0;
      this.list.refresh();
      if (this.detail.unfinished || (this.shown && state === "ready")) this.detail.load(location.href, true).catch(report);
    }, 120);
  }

  /** @param {string} recording the current one */
  count(recording) {
    if (recording === this.capture && !document.hidden) this.advanceWaits();
    if (!this.isLive) {
      // The story of a flow that this recording left open gets a link to how it went on.
      if (recording !== this.capture && this.detail.unfinished && !maybe("#continued")) this.detail.load(location.href, true).catch(() => {});
      return;
    }
    refreshDashboard().catch(() => {});
    if (recording && recording !== this.capture) this.moveTo(recording);
  }

  /** Goes on with the recording that has taken over. The list still holds the last ones. @param {string} recording */
  moveTo(recording) {
    for (const link of /** @type {HTMLAnchorElement[]} */ (all("[data-tab], [data-export]"))) link.href = link.href.replace(this.capture, recording);
    this.capture = this.bench.dataset.capture = recording;
    this.status = { state: "live", progress: 0, frames: -1, seq: -1 };
    this.socket.moveTo(recording);
  }

  /** An open request waits longer each second, although no frame arrives. */
  advanceWaits() {
    if (maybe(".row .outcome.open")) this.list.refresh();
    if (this.detail.unfinished) this.detail.refreshHeadline(location.href).catch(() => {});
  }

  follow() {
    this.list.selected = -1;
    this.list.follow(true);
    this.go(this.listPath, { frame: "", field: "", sort: "" });
  }

  /** @param {number} frame */
  showFrame(frame) {
    if (!frame) return;
    if (this.ofFrames) return void this.go(`/c/${this.capture}/f/${frame}`, { field: "" });
    amendAddress({ frame });
    if (this.selection?.capture !== this.capture || !this.socket.ask(frame)) this.detail.load(location.href, true).catch(report);
  }

  /** @param {string} column */
  sortBy(column) {
    const current = parameter("sort") || "time";
    const sort = current === column || (column === "took" && current !== "-took") ? `-${column}` : column;
    if (this.list.rows.batch.unsorted && column !== "time") return toast("Up to 200,000 frames can be sorted. Filter them first.");
    this.list.follow(false);
    this.go(location.pathname, { sort: sort === "time" ? "" : sort });
  }

  /** @param {string} mode */
  setTimes(mode) {
    clock.mode = /** @type {HTMLSelectElement} */ (one("#times")).value = modes.includes(mode) ? mode : "utc";
    showTimes(document);
  }

  /** @param {string} mode */
  chooseTimes(mode) {
    this.setTimes(preference("times", mode) ?? mode);
    amendAddress({ times: mode === "utc" ? "" : mode });
    toast(`Times: ${/** @type {HTMLSelectElement} */ (one("#times")).selectedOptions[0].text}`);
  }
}

/** @param {Workbench} bench */
function bindKeys(bench) {
  const dialog = (/** @type {string} */ id) => /** @type {HTMLDialogElement} */ (one(id)).showModal();
  /** @type {Record<string, () => void>} */
  const actions = {
    "?": () => dialog("#help"),
    g: () => dialog("#goto"),
    a: () => bench.showFrame(Number(maybe(".inspector")?.dataset.counterpart)),
    n: () => bench.showFrame(bench.detail.neighbour(1)),
    p: () => bench.showFrame(bench.detail.neighbour(-1)),
    f: () => useField("filter"),
    c: () => useField("copy"),
    t: () => bench.chooseTimes(modes[(modes.indexOf(clock.mode) + 1) % modes.length]),
    Escape: () => bench.list.element.focus(),
  };
  document.addEventListener("keydown", (event) => {
    const target = /** @type {Element} */ (event.target);
    const typing = target.closest("input, textarea, select") && event.key !== "Escape";
    if (typing || target.closest("dialog") || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey || !actions[event.key]) return;
    event.preventDefault();
    actions[event.key]();
  });
}

/** Starts the list, the detail pane and their keyboard shortcuts. */
export function startWorkbench() {
  if (!maybe("#bench")) return;
  const bench = new Workbench();
  bindKeys(bench);
  addEventListener("popstate", () => bench.render());
  one("form.filter").addEventListener("apply", (event) => {
    event.preventDefault();
    bench.go(location.pathname, { filter: /** @type {CustomEvent<string>} */ (event).detail });
    if (document.activeElement === one("#filter")) bench.list.element.focus();
  });
  on("click", "[data-sort]", (button) => bench.sortBy(button.dataset.sort ?? ""));
  on("click", "#follow", () => bench.follow());
  on("click", "#detail [data-frame]", (link, event) => {
    if (opensElsewhere(event)) return;
    event.preventDefault();
    bench.showFrame(Number(link.dataset.frame));
  });
  on("change", "#times", (choice) => bench.chooseTimes(/** @type {HTMLSelectElement} */ (choice).value));
  on("change", "#legs", (box) => bench.go(location.pathname, { legs: /** @type {HTMLInputElement} */ (box).checked ? 1 : "" }));
  on("submit", "#goto form", (form) => {
    const frame = /** @type {HTMLInputElement} */ (one("input", form)).valueAsNumber;
    if (bench.ofFrames) bench.showFrame(frame);
    else location.assign(`/c/${bench.capture}/f/${frame}`);
  });
}
