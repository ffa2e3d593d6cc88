/**
 * Finds an element that the page always has.
 * @param {string} selector
 * @param {ParentNode} [within]
 * @returns {HTMLElement}
 */
export function one(selector, within = document) {
  const found = maybe(selector, within);
  if (!found) throw new Error(`the page lacks ${selector}`);
  return found;
}

/**
 * @param {string} selector
 * @param {ParentNode} [within]
 * @returns {HTMLElement | null}
 */
export function maybe(selector, within = document) {
  return within.querySelector(selector);
}

/**
 * @param {string} selector
 * @param {ParentNode} [within]
 * @returns {HTMLElement[]}
 */
export function all(selector, within = document) {
  return [.../** @type {NodeListOf<HTMLElement>} */ (within.querySelectorAll(selector))];
}

/**
 * Listens for events in the elements that match, now or later.
 * @template {keyof DocumentEventMap} K
 * @param {K} type
 * @param {string} selector
 * @param {(element: HTMLElement, event: DocumentEventMap[K]) => void} listener
 */
export function on(type, selector, listener) {
  document.addEventListener(type, (event) => {
    const element = event.target instanceof Element && event.target.closest(selector);
    if (element) listener(/** @type {HTMLElement} */ (element), event);
  });
}

/**
 * @param {string} tag
 * @param {...(string | Node)} content
 */
export function make(tag, ...content) {
  const element = document.createElement(tag);
  element.append(...content);
  return element;
}

/**
 * Tells whether a click asks the browser for a new tab or window.
 * @param {MouseEvent} event
 */
export function opensElsewhere(event) {
  return event.ctrlKey || event.metaKey || event.shiftKey;
}

let toastTimer = 0;

/** @param {string} text */
export function toast(text) {
  one("#toast").textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (one("#toast").textContent = ""), 1500 + 50 * text.length);
}

/** @param {string} text */
export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    toast("Copied");
  } catch {
    // Browsers offer the clipboard API only over HTTPS or on localhost.
    prompt("Copy this:", text);
  }
}

/**
 * Calls the server, and throws an Error that says what went wrong.
 * @param {string} url
 * @param {RequestInit} [options]
 */
export async function request(url, options) {
  const response = await fetch(url, { ...options, headers: { Accept: "application/json" } }).catch((error) => {
    throw error.name === "AbortError" ? error : new Error("The server cannot be reached. Check that starhash is running.");
  });
  if (!response.ok) {
    const body = await response.json().catch(() => ({}));
    throw new Error(body.error ?? `The server answered ${response.status}.`);
  }
  return response;
}

/** Redraws parts of the page as the server has them now. @param {string[]} selectors */
export async function redraw(...selectors) {
  const page = new DOMParser().parseFromString(await (await request(location.href)).text(), "text/html");
  for (const selector of selectors) {
    const fresh = page.querySelector(selector)?.innerHTML;
    if (fresh !== undefined && fresh !== one(selector).innerHTML) one(selector).innerHTML = fresh;
  }
}

/** @param {unknown} error */
export function report(error) {
  if (error instanceof Error && error.name !== "AbortError") toast(error.message);
}

/** @param {string} name */
export function parameter(name) {
  return new URLSearchParams(location.search).get(name) ?? "";
}

/**
 * Gives an address with parameters set, or removed where empty.
 * @param {string} address
 * @param {Record<string, string | number>} parameters
 */
export function withParameters(address, parameters) {
  const url = new URL(address, location.href);
  for (const [name, value] of Object.entries(parameters)) {
    if (value === "") url.searchParams.delete(name);
    else url.searchParams.set(name, String(value));
  }
  return url.pathname + url.search;
}

/**
 * Changes the address without a step in the history.
 * @param {Record<string, string | number>} parameters
 */
export function amendAddress(parameters) {
  history.replaceState(null, "", withParameters(location.href, parameters));
}

/**
 * Reads a preference, or with a value stores it. A browser may refuse both.
 * @param {string} name
 * @param {string} [value]
 */
export function preference(name, value) {
  try {
    if (value !== undefined) localStorage.setItem(name, value);
    return localStorage.getItem(name);
  } catch {
    return value ?? null;
  }
}
