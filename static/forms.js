import { all, copy, on, one, opensElsewhere, report, request } from "./dom.js";

/** @param {HTMLFormElement} form */
function valuesOf(form) {
  /** @type {Record<string, unknown>} */
  const values = {};
  for (const field of /** @type {HTMLInputElement[]} */ (all("[name]", form))) {
    if (field.type === "checkbox") values[field.name] = field.checked;
    else if ("lines" in field.dataset) values[field.name] = field.value.split("\n").filter((line) => line.trim());
    else values[field.name] = "number" in field.dataset ? Number(field.value) : field.value;
  }
  return values;
}

/** @param {HTMLFormElement} form */
async function submit(form) {
  const { api, confirm: question, then } = form.dataset;
  if (question && !confirm(question)) return;
  const response = await request(form.action, { method: api, body: JSON.stringify(valuesOf(form)) });
  const { url } = await response.json();
  if (then === "follow") location.assign(url);
  else if (then === "home") location.assign("/");
  else if (then === "reload") location.reload();
  else if (then === "show") {
    const field = /** @type {HTMLInputElement} */ (one("#made input"));
    one("#made").hidden = false;
    field.value = one("#made [data-copy]").dataset.copy = url;
    field.select();
  }
}

/** Sends forms to the JSON API, and runs menus and copy buttons. */
export function startForms() {
  on("submit", "form[data-api]", (form, event) => {
    event.preventDefault();
    submit(/** @type {HTMLFormElement} */ (form)).catch(report);
  });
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
