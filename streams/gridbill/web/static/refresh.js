// Fetches a live page again every few seconds and swaps its content in, without disturbing the reader.
// A clerk's pages are not live: what is approved must be what was read.

const REFRESH_MS = 5000;
const TIMEOUT_MS = 30000;

function isInUse(heading) {
  const edited = [...heading.querySelectorAll("input")].some((input) => input.value !== input.defaultValue);
  return edited || heading.querySelector("input:focus, select:focus") !== null;
}

function swap(main, fresh) {
  const stops = () => [...main.querySelectorAll("a, button, summary")];
  const focused = stops().indexOf(document.activeElement);
  const opened = new Set([...main.querySelectorAll("details[open]")].map((details) => details.id));
  const scrolled = [...main.querySelectorAll(".items")].map((list) => list.scrollTop);
  for (const details of fresh.querySelectorAll("details")) details.open = opened.has(details.id);

  const [heading, ...rest] = main.children;
  const [freshHeading, ...freshRest] = fresh.children;
  if (isInUse(heading)) heading.firstElementChild.replaceWith(freshHeading.firstElementChild);
  else heading.replaceWith(freshHeading);
  for (const part of rest) part.remove();
  main.append(...freshRest);

  main.querySelectorAll(".items").forEach((list, index) => (list.scrollTop = scrolled[index] ?? 0));
  stops()[focused]?.focus({ preventScroll: true });
}

// Whether the server had anything to show.
async function refresh() {
  const reply = await fetch(location.href, { headers: { Accept: "text/html" }, signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (reply.status >= 500) return false;
  const main = document.querySelector("main");
  if (!reply.ok || main.querySelector(".lone")) {
    // Signed out, expired, or back from an outage: the whole page differs.
    location.reload();
    return true;
  }
  const page = new DOMParser().parseFromString(await reply.text(), "text/html");
  if (getSelection().isCollapsed) swap(main, page.querySelector("main"));
  return true;
}

async function tick() {
  if (!document.hidden) {
    const answered = await refresh().catch(() => false);
    document.getElementById("stale").hidden = answered || document.querySelector(".lone") !== null;
  }
  setTimeout(tick, REFRESH_MS);
}

if ("live" in document.body.dataset) setTimeout(tick, REFRESH_MS);
document.addEventListener("change", ({ target }) => target.matches(".filters select") && target.form.requestSubmit());
// On Kafka a button takes seconds. The server acts once however often it is pressed; this only shows the wait.
document.addEventListener("submit", ({ submitter }) => submitter?.setAttribute("aria-busy", "true"));
addEventListener("pageshow", () => document.querySelector("[aria-busy]")?.removeAttribute("aria-busy"));
