import { all, maybe, on, one, opensElsewhere, report, request, withParameters } from "./dom.js";

/** Offers the browser's time zone. Choosing a zone keeps the range's instants, unless the reader has just typed other times. */
function startZone() {
  const select = /** @type {HTMLSelectElement | null} */ (maybe("#zone"));
  if (!select) return;
  const local = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if (local && local !== "UTC" && select.value !== local) select.add(new Option(`${local} (local)`, local));
  const bounds = /** @type {HTMLInputElement[]} */ (all(".range input"));
  const shown = bounds.map((input) => input.value);
  select.addEventListener("change", () => {
    const range = bounds.map((input, i) => [input.name, input.value === shown[i] ? (input.dataset.instant ?? "") : input.value]);
    const filter = /** @type {HTMLInputElement} */ (one("#filter")).value;
    location.assign(withParameters(location.href, { ...Object.fromEntries(range), filter, tz: select.value, after: "" }));
  });
}

/**
 * Lets a drag across a chart pick the columns that become the page's range.
 * @param {HTMLElement} chart
 */
function startZoom(chart) {
  const leastDrag = 6;
  const plot = one("svg", chart);
  const [from, step, steps] = [chart.dataset.from, chart.dataset.step, chart.dataset.steps].map(Number);
  const marker = document.createElementNS("http://www.w3.org/2000/svg", "rect");
  marker.setAttribute("class", "picked");
  marker.setAttribute("height", "100%");
  /** @type {number | null} */
  let pressedAt = null;
  /** @param {number} x */
  const columnAt = (x) => {
    const box = plot.getBoundingClientRect();
    return Math.min(Math.max(Math.floor(((x - box.left) / box.width) * steps), 0), steps - 1);
  };
  /** @param {number} a @param {number} b */
  const columnsBetween = (a, b) => [columnAt(Math.min(a, b)), columnAt(Math.max(a, b)) + 1];
  const cancel = () => {
    pressedAt = null;
    marker.remove();
  };
  plot.addEventListener("dragstart", (event) => event.preventDefault());
  plot.addEventListener("pointerdown", (event) => (pressedAt = event.button === 0 ? event.clientX : null));
  plot.addEventListener("pointermove", (event) => {
    if (event.buttons === 0) cancel();
    if (pressedAt === null || (!marker.isConnected && Math.abs(event.clientX - pressedAt) < leastDrag)) return;
    plot.setPointerCapture(event.pointerId);
    const [first, end] = columnsBetween(pressedAt, event.clientX);
    marker.setAttribute("x", `${(100 * first) / steps}%`);
    marker.setAttribute("width", `${(100 * (end - first)) / steps}%`);
    plot.append(marker);
  });
  plot.addEventListener("pointerup", (event) => {
    if (pressedAt !== null && marker.isConnected) {
      const [begin, end] = columnsBetween(pressedAt, event.clientX).map((column) => new Date(from + column * step).toISOString());
      location.assign(withParameters(location.href, { from: begin, to: end, after: "" }));
    }
    cancel();
  });
  plot.addEventListener("pointercancel", cancel);
  document.addEventListener("keydown", (event) => event.key === "Escape" && cancel());
}

/**
 * Adds the next part of the search to the list.
 * @param {HTMLElement} results
 * @param {string} address
 * @param {AbortSignal} signal
 */
async function fetchPart(results, address, signal) {
  const part = document.createElement("template");
  part.innerHTML = await (await request(withParameters(address, { part: "rows" }), { signal })).text();
  const rows = one("tbody", results);
  rows.append(...all("tbody tr", part.content));
  one(".found", results).hidden = rows.childElementCount === 0;
  const [end, nextEnd] = [one(".search-end", results), one(".search-end", part.content)];
  const unsearched = Number(end.dataset.unsearched) + Number(nextEnd.dataset.unsearched);
  nextEnd.dataset.unsearched = String(unsearched);
  one(".unsearched", nextEnd).hidden = unsearched === 0;
  one(".unsearched span", nextEnd).textContent = unsearched.toLocaleString("en");
  if (rows.childElementCount > 0) maybe(".empty", nextEnd)?.remove();
  const hadFocus = end.contains(document.activeElement);
  end.replaceWith(nextEnd);
  if (hadFocus) maybe("[data-more]", nextEnd)?.focus({ preventScroll: true });
}

/** Goes on with a search until it has found a page of flows. The button below the list stops it, or asks for more. */
function startResults() {
  const results = maybe("#results");
  if (!results) return;
  /** @type {AbortController | null} */
  let running = null;
  const button = () => /** @type {HTMLAnchorElement | null} */ (maybe("[data-more]", results));
  const found = () => one("tbody", results).childElementCount;
  const searchOn = async () => {
    const wanted = found() + Number(results.dataset.pageRows);
    running = new AbortController();
    for (let link = button(); link && found() < wanted; link = button()) {
      const label = link.textContent;
      link.textContent = "Stop";
      try {
        await fetchPart(results, link.href, running.signal);
      } catch (error) {
        link.textContent = label;
        report(error);
        break;
      }
    }
    running = null;
  };
  on("click", "[data-more]", (_, event) => {
    if (opensElsewhere(event)) return;
    event.preventDefault();
    if (running) running.abort();
    else searchOn();
  });
  if (maybe(".searching", results)) searchOn();
}

/** Starts the pages of the history. */
export function startHistory() {
  startZone();
  all(".zoomable").forEach(startZoom);
  startResults();
}
