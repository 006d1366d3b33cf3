const HANDLE = ":is(.noUi-handle, .ui-slider-handle)"; // of a slider, in ipywidgets 8 and 7

function render({ model, el }) {
  let app, observer, presenting;

  const explanation = (control) =>
    [...control.classList].map((name) => model.get("texts")[name]).find(Boolean) ||
    control.title ||
    control.querySelector("[title]")?.title;

  function explain(event) {
    const control = event.target.closest(".rx-control, .rx-filebox, .rx-button[title]");
    el.textContent = (control && explanation(control)) || "";
    if (control) event.target.setAttribute("aria-description", el.textContent);
  }

  // ipywidgets leaves sliders without a name, and tabs without a state, for screen readers.
  function label() {
    for (const handle of app.querySelectorAll(`.rx-control ${HANDLE}:not([aria-label])`)) {
      const name = handle.closest(".rx-control").querySelector("label")?.textContent;
      handle.dataset.lmSuppressShortcuts = true; // or a notebook takes the arrow keys for itself
      if (name) handle.setAttribute("aria-label", name);
    }
    for (const tab of app.querySelectorAll(".rx-tab button, .rx-group button")) {
      tab.setAttribute("aria-pressed", tab.classList.contains("mod-active"));
    }
  }

  // Present lifts the explorer above whatever page it is in.
  function present() {
    const wanted = app.classList.contains("rx-present");
    if (!app.showPopover || wanted === app.matches(":popover-open")) return;
    app.popover = wanted ? "manual" : null;
    if (wanted) app.showPopover();
  }

  // Escape, or a click elsewhere, closes what is open. With nothing open, Escape leaves Present.
  function close(event) {
    if (event.type === "keydown" && event.key !== "Escape") return;
    const elsewhere = (node) => event.type === "keydown" || !node.contains(event.target);
    const open = [...app.querySelectorAll("details[open]:not(.rx-aside *)")].filter(elsewhere);
    for (const popup of open) popup.open = false;
    const more = app.querySelector(".rx-more-button[aria-expanded=true]");
    if (more && elsewhere(more) && elsewhere(app.querySelector(".rx-more"))) more.click();
    else if (event.type === "keydown" && !open.length && !app.querySelector("dialog[open]")) {
      if (app.classList.contains("rx-present")) app.querySelector(".rx-enlarged .rx-zoom, .rx-leave")?.click();
    }
  }

  const waiting = setInterval(() => {
    if (!(app = el.closest(".rx-app"))) return;
    clearInterval(waiting);
    app.addEventListener("focusin", explain);
    app.addEventListener("mouseover", explain);
    observer = new MutationObserver(label);
    observer.observe(app, { childList: true, subtree: true });
    label();
    presenting = new MutationObserver(present);
    presenting.observe(app, { attributeFilter: ["class"] });
    present();
    document.addEventListener("keydown", close, true);
    document.addEventListener("pointerdown", close, true);
  }, 50);
  return () => {
    clearInterval(waiting);
    observer?.disconnect();
    presenting?.disconnect();
    document.removeEventListener("keydown", close, true);
    document.removeEventListener("pointerdown", close, true);
  };
}

export default { render };
