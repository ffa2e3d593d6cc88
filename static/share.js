import { all, amendAddress, maybe, on, one, parameter, redraw, request, withParameters } from "./dom.js";
import { bodyOf, fieldsOf, isChanged } from "./forms.js";
import { onSubmit } from "./submit.js";

/** Loads the preview for what the form says. @param {HTMLFormElement} form */
function preview(form) {
  const choices = [...new FormData(form)].map(([name, value]) => [name, String(value)]);
  location.assign(`?${new URLSearchParams(choices)}`);
}

/** Makes the link, unless the form has moved on from the preview on the page. @param {HTMLFormElement} form */
async function create(form) {
  if (fieldsOf(form, "[data-previewed]").some(isChanged)) return preview(form);
  const response = await request(form.dataset.create ?? "", { method: "POST", body: bodyOf(fieldsOf(form)) });
  const { url, expires } = await response.json();
  const field = /** @type {HTMLInputElement} */ (one("#made input"));
  one("#made").hidden = false;
  const end = expires ? `${expires.slice(0, 16).replace("T", " ")} UTC` : "you revoke it";
  one("#made span").textContent = `Works until ${end}.`;
  field.value = one("#made [data-copy]").dataset.copy = url;
  field.select();
  await redraw("#links");
}

/** Runs the Share page. */
export function startShare() {
  const form = /** @type {HTMLFormElement | null} */ (maybe("form#share"));
  if (!form) return;
  const expiry = /** @type {HTMLSelectElement} */ (one("[name=expiresIn]", form));
  onSubmit("form#share", create);
  on("change", "form#share [data-previewed]", () => preview(form));
  // The expiry needs no other preview, but must outlast each way to one.
  on("change", "form#share [name=expiresIn]", () => {
    amendAddress({ expiresIn: expiry.value });
    for (const link of all("a[data-frame]")) {
      link.setAttribute("href", withParameters(link.getAttribute("href") ?? "", { expiresIn: expiry.value }));
    }
  });
  // Back may bring the page as it was left, with a choice that led away from this preview.
  addEventListener("pageshow", ({ persisted }) => {
    if (!persisted) return;
    form.reset();
    const chosen = [...expiry.options].find((option) => option.value === parameter("expiresIn"));
    if (chosen) chosen.selected = true;
  });
}
