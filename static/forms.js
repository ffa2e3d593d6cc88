import { all, copy, on, one, opensElsewhere, request } from "./dom.js";
import { ignoreDoubleClicks, leave, onSubmit } from "./submit.js";

/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Field */

/** @param {HTMLFormElement} form @param {string} [selector] */
export function fieldsOf(form, selector = "[name]") {
  return /** @type {Field[]} */ (all(selector, form));
}

/** Tells whether a field differs from what the server put into the page. @param {Field} field */
export function isChanged(field) {
  if (field instanceof HTMLSelectElement) return !field.selectedOptions[0]?.defaultSelected;
  if (field instanceof HTMLInputElement && field.type === "checkbox") return field.checked !== field.defaultChecked;
  return field.value !== field.defaultValue;
}

/** Gives the body that the API takes for some fields. @param {Field[]} fields */
export function bodyOf(fields) {
  /** @type {Record<string, any>} */
  const values = {};
  for (const field of fields) {
    const { name, value, dataset } = field;
    const checked = "checked" in field && field.checked;
    if ("list" in dataset) values[name] = [...(values[name] ?? []), ...(checked ? [Number(value)] : [])];
    else if (field.type === "checkbox") values[name] = checked;
    else if ("lines" in dataset) values[name] = value.split("\n").filter((line) => line.trim());
    else values[name] = "json" in dataset ? JSON.parse(value) : value;
  }
  return JSON.stringify(values);
}

/** @param {HTMLFormElement} form */
async function send(form) {
  const { api, changes, confirm: question, then } = form.dataset;
  if (question && !confirm(question)) return;
  // A field that was left alone may be older than what another tab has stored since.
  const fields = changes === undefined ? fieldsOf(form) : fieldsOf(form).filter(isChanged);
  if (changes !== undefined && fields.length === 0) return leave();
  const response = await request(form.action, { method: api, body: bodyOf(fields) });
  const { url } = await response.json();
  if (then === "follow") await leave(url);
  else if (then === "home") await leave("/");
  else if (then === "reload") await leave();
}

/** Sends forms to the JSON API, and runs menus and copy buttons. */
export function startForms() {
  ignoreDoubleClicks();
  onSubmit("form[data-api]", send);
  on("change", "[data-submit]", (field) => field.closest("form")?.requestSubmit());
  on("click", "[data-copy]", (button) => copy(button.dataset.copy ?? ""));
  on("click", "[data-copy-link]", () => copy(location.href));
  on("click", "[data-open]", (button) => /** @type {HTMLDialogElement} */ (one(`#${button.dataset.open}`)).showModal());
  on("click", "body", (_, event) => {
    const target = /** @type {Element} */ (event.target);
    for (const menu of all(".menu[open]")) {
      const chosen = target.closest("a, [data-open]") && !opensElsewhere(event);
      if (chosen || !menu.contains(target)) menu.removeAttribute("open");
    }
  });
  on("keydown", ".menu[open]", (menu, event) => {
    if (event.key !== "Escape") return;
    event.preventDefault();
    menu.removeAttribute("open");
    one("summary", menu).focus();
  });
}
