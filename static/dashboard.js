import { maybe, parameter, request, withParameters } from "./dom.js";

let shown = "";

/** Redraws the top of the live page, unless someone is using it. */
export async function refreshDashboard() {
  const dashboard = maybe("#dashboard");
  if (!dashboard || document.hidden) return;
  const html = await (await request(withParameters("/live/dashboard", { site: parameter("site") }))).text();
  const selection = getSelection();
  const inUse = dashboard.querySelector("a:focus-visible, :active") || (selection && !selection.isCollapsed && dashboard.contains(selection.anchorNode));
  if (html !== shown && !inUse) shown = dashboard.innerHTML = html;
}
