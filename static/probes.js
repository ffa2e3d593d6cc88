import { maybe, on, one, report, request } from "./dom.js";

/** Redraws the tables from the page as the server has it now. @param {string[]} selectors */
async function redraw(...selectors) {
  const page = new DOMParser().parseFromString(await (await request("/probes")).text(), "text/html");
  for (const selector of selectors) {
    const fresh = page.querySelector(selector)?.innerHTML;
    if (fresh !== undefined && fresh !== one(selector).innerHTML) one(selector).innerHTML = fresh;
  }
}

/** @param {HTMLFormElement} form */
async function makeToken(form) {
  const response = await request("/api/probe-tokens", { method: "POST", body: JSON.stringify(Object.fromEntries(new FormData(form))) });
  const { token, probe, site } = await response.json();
  const command = `STARHASH_TOKEN=${token} starhash probe --interface eth0 --name ${probe}${site ? ` --site ${site}` : ""} --to ${form.dataset.origin}`;
  one("#made-token pre").textContent = one("#made-token [data-copy]").dataset.copy = command;
  one("#made-token").hidden = false;
  await redraw("#tokens");
}

/** Makes tokens, and keeps the page of probes up to date. */
export function startProbes() {
  if (!maybe("#make-token")) return;
  on("submit", "#make-token", (form, event) => {
    event.preventDefault();
    makeToken(/** @type {HTMLFormElement} */ (form)).catch(report);
  });
  setInterval(() => {
    const inUse = document.hidden || one("#probes").matches(":focus-within") || !getSelection()?.isCollapsed;
    if (!inUse) redraw("#probes").catch(() => {});
  }, 2000);
}
