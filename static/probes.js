import { maybe, one, redraw, request } from "./dom.js";
import { onSubmit } from "./submit.js";

/** @param {HTMLFormElement} form */
async function makeToken(form) {
  const response = await request("/api/probe-tokens", { method: "POST", body: JSON.stringify(Object.fromEntries(new FormData(form))) });
  const { token, probe, site } = await response.json();
  const command = `STARHASH_TOKEN=${token} starhash probe --interface eth0 --name ${probe}${site ? ` --site ${site}` : ""} --to ${form.dataset.origin}`;
  one("#made-token pre").textContent = one("#made-token [data-copy]").dataset.copy = command;
  one("#made-token").hidden = false;
  form.reset();
  await redraw("#tokens");
}

/** Makes tokens, and keeps the page of probes up to date. */
export function startProbes() {
  if (!maybe("#make-token")) return;
  onSubmit("#make-token", makeToken);
  setInterval(() => {
    const inUse = document.hidden || one("#probes").matches(":focus-within") || !getSelection()?.isCollapsed;
    if (!inUse) redraw("#probes").catch(() => {});
  }, 2000);
}
