// What keeps one wish from being carried out twice, for every form.
import { on, report } from "./dom.js";

/** The usual limits of a double click, in milliseconds and pixels. */
const doubleClick = { time: 500, distance: 5 };

/**
 * Notes a click on a button that submits, and tells whether it is the second half of a double click.
 * The first half may have loaded the page anew, with another row's button under the pointer.
 * @param {MouseEvent} click
 */
function repeats(click) {
  const now = { time: Date.now(), x: click.screenX, y: click.screenY };
  try {
    const last = JSON.parse(sessionStorage.getItem("click") ?? "{}");
    sessionStorage.setItem("click", JSON.stringify(now));
    // A touch screen does not count its taps.
    const near = Math.hypot(now.x - last.x, now.y - last.y) <= doubleClick.distance;
    return click.detail > 1 || (near && now.time - last.time < doubleClick.time);
  } catch {
    return click.detail > 1; // a browser may refuse storage
  }
}

/** Lets a double click submit a form once. */
export function ignoreDoubleClicks() {
  on("click", "form button", (button, click) => {
    const byPointer = click.detail > 0;
    if (!byPointer || /** @type {HTMLButtonElement} */ (button).type !== "submit") return;
    if (repeats(click)) click.preventDefault();
  });
}

/**
 * Has an action take the place of a form's submission. The form cannot be sent again until the action is done.
 * @param {string} selector
 * @param {(form: HTMLFormElement) => Promise<void>} action
 */
export function onSubmit(selector, action) {
  on("submit", selector, async (form, event) => {
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    await action(/** @type {HTMLFormElement} */ (form)).catch(report);
    form.ariaBusy = null;
  });
}

/**
 * Goes to an address, or loads the page anew. It is done only if Back brings this page back as it was.
 * @param {string} [address]
 * @returns {Promise<void>}
 */
export function leave(address) {
  if (address) location.assign(address);
  else location.reload();
  return new Promise((resolve) => addEventListener("pageshow", () => resolve(), { once: true }));
}
