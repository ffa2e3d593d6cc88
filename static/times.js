import { all, preference } from "./dom.js";

export const modes = ["utc", "local", "relative"];

/** How times are shown, and the first frame's, in microseconds. */
export const clock = { mode: preference("times") ?? "utc", start: 0 };

/**
 * @param {number} micros
 * @param {boolean} dated
 */
function format(micros, dated) {
  if (clock.mode === "relative") return ((micros - clock.start) / 1e6).toFixed(6);
  const date = new Date(Math.floor(micros / 1000));
  const shown = new Date(date.getTime() - (clock.mode === "local" ? date.getTimezoneOffset() * 60000 : 0));
  return `${shown.toISOString().slice(dated ? 0 : 11, 19).replace("T", " ")}.${String(((micros % 1e6) + 1e6) % 1e6).padStart(6, "0")}`;
}

/** @param {ParentNode} within */
export function showTimes(within) {
  for (const time of all("time[data-us]", within)) time.textContent = format(Number(time.dataset.us), "dated" in time.dataset);
}
