// How the explorer sits in the page of its host: Present, popups, the focus and the host's keys.
const LOOK = 150; // ms between looks at which part of a frame is in sight

// VS Code puts all outputs in one frame that is many windows tall. Dialogs and Present must keep
// to the part of it that is in sight, which only an IntersectionObserver can tell from inside.
function followSight(app, signal) {
  const probe = element("div", { className: "rx-probe" });
  const observer = new IntersectionObserver((entries) => {
    const { top, height } = entries.at(-1).intersectionRect;
    if (!height) return;
    app.style.setProperty("--rx-sight-top", `${top}px`);
    app.style.setProperty("--rx-sight", `${height}px`);
  });
  // Scrolling leaves the share in sight the same, so the observer would not report it by itself.
  const looking = setInterval(() => {
    observer.disconnect();
    observer.observe(probe);
  }, LOOK);
  document.body.append(probe);
  signal.addEventListener("abort", () => {
    clearInterval(looking);
    observer.disconnect();
    probe.remove();
  });
}

// Present lifts the explorer above whatever page it is in. Its place there stays open.
function followPresent(app, signal) {
  let height = 0;
  const sizes = new ResizeObserver(() => {
    if (!app.classList.contains("rx-present")) height = app.offsetHeight;
  });
  function present() {
    const wanted = app.classList.contains("rx-present");
    if (!app.showPopover || wanted === app.matches(":popover-open")) return;
    app.parentElement.style.minHeight = wanted ? `${height}px` : "";
    app.popover = wanted ? "manual" : null;
    if (wanted) app.showPopover();
  }
  const classes = new MutationObserver(present);
  sizes.observe(app);
  classes.observe(app, { attributeFilter: ["class"] });
  signal.addEventListener("abort", () => [sizes, classes].forEach((observer) => observer.disconnect()));
  present();
}

// Escape, or a click elsewhere, closes what is open. With nothing open, Escape leaves Present.
function closeOnEscape(app, signal) {
  function close(event) {
    const isKey = event.type === "keydown";
    if (isKey && (event.key !== "Escape" || event.target.closest(".rx-edited"))) return;
    const elsewhere = (node) => isKey || !node.contains(event.target);
    const open = [...app.querySelectorAll("details[open]:not(.rx-aside *)")].filter(elsewhere);
    for (const popup of open) {
      if (isKey && popup.contains(event.target)) popup.querySelector("summary").focus();
      popup.open = false;
    }
    const more = app.querySelector(".rx-more-button[aria-expanded=true]");
    const moreControls = app.querySelector(".rx-more");
    if (more && elsewhere(more) && elsewhere(moreControls)) {
      if (isKey && moreControls.contains(event.target)) more.focus();
      more.click();
    } else if (isKey && !open.length && !app.querySelector("dialog[open]")) {
      if (app.classList.contains("rx-present")) app.querySelector(".rx-enlarged .rx-zoom, .rx-leave")?.click();
    }
  }
  for (const kind of ["keydown", "pointerdown"]) document.addEventListener(kind, close, { capture: true, signal });
}

// ipywidgets builds a row again when its contents change, and the focus would drop out of the
// explorer. It goes to the element that has taken the old one's place, or else to the explorer.
function keepFocus(app, signal) {
  let held = null, heir = "";
  function note({ type, target }) {
    if (target === app && type === "focusin") return;
    held = type === "focusin" && app.contains(target) ? target : null;
    const plot = held?.matches(".rx-zoom") && held.closest(".rx-plot");
    heir = plot ? `.${[...plot.classList].find((name) => name.startsWith("rx-plot-"))} .rx-zoom` : "";
  }
  const changes = new MutationObserver(() => {
    const hasDropped = held && !held.isConnected && [document.body, app].includes(document.activeElement);
    if (hasDropped) ((heir && app.querySelector(heir)) || app).focus({ preventScroll: true });
  });
  app.tabIndex = -1;
  changes.observe(app, { childList: true, subtree: true });
  for (const kind of ["focusin", "pointerdown"]) document.addEventListener(kind, note, { capture: true, signal });
  signal.addEventListener("abort", () => changes.disconnect());
}

// JupyterLab would take the arrows, Ctrl-Z and single letters for its cells. It keeps the rest.
function keepKeys(app, signal) {
  function claim(event) {
    if (!app.contains(event.target)) return;
    const runsCell = event.key === "Enter" && (event.shiftKey || event.altKey);
    const isForHost = runsCell || ((event.ctrlKey || event.metaKey) && !undoDirection(event));
    event.target.toggleAttribute("data-lm-suppress-shortcuts", !isForHost);
  }
  window.addEventListener("keydown", claim, { capture: true, signal });
}

function settleIn(app, signal) {
  if (window !== window.top) followSight(app, signal);
  for (const start of [followPresent, closeOnEscape, keepFocus, keepKeys]) start(app, signal);
}
