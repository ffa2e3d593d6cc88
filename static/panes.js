import { all, on, preference } from "./dom.js";

/**
 * @param {string} name
 * @param {number} percent
 */
function resize(name, percent) {
  const size = Math.round(Math.min(Math.max(percent, 10), 85));
  document.documentElement.style.setProperty(`--${name}`, `${size}%`);
  preference(`pane-${name}`, String(size));
  for (const splitter of all(`[data-split="${name}"]`)) splitter.ariaValueNow = String(size);
}

/**
 * Gives the pane's size and its container's, in pixels.
 * @param {HTMLElement} splitter
 */
function measure(splitter) {
  const side = splitter.ariaOrientation === "vertical" ? "offsetWidth" : "offsetHeight";
  const container = /** @type {HTMLElement} */ (splitter.parentElement);
  return [all(`:scope > .${splitter.dataset.split}`, container)[0][side], container[side]];
}

/** Lets the splitters be dragged or moved by key, and remembers where they were. */
export function startPanes() {
  for (const name of ["list", "story", "tree"]) {
    const size = Number(preference(`pane-${name}`));
    if (size) resize(name, size);
  }
  on("pointerdown", ".splitter", (splitter, down) => {
    const [size, whole] = measure(splitter);
    const axis = splitter.ariaOrientation === "vertical" ? "clientX" : "clientY";
    down.preventDefault();
    splitter.setPointerCapture(down.pointerId);
    splitter.onpointermove = (move) => resize(splitter.dataset.split ?? "", (100 * (size + move[axis] - down[axis])) / whole);
    splitter.onlostpointercapture = () => (splitter.onpointermove = null);
  });
  on("keydown", ".splitter", (splitter, event) => {
    const step = { ArrowLeft: -3, ArrowUp: -3, ArrowRight: 3, ArrowDown: 3 }[event.key];
    if (!step) return;
    event.preventDefault();
    const [size, whole] = measure(splitter);
    resize(splitter.dataset.split ?? "", (100 * size) / whole + step);
  });
}
