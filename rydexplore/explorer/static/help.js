const PROMPT = "Point at a control, or tab to it, to see what it means.";

function render({ model, el }) {
  el.textContent = PROMPT;
  let app, observer;

  const explanation = (control) =>
    [...control.classList].map((name) => model.get("texts")[name]).find(Boolean) ||
    control.title ||
    control.querySelector("[title]")?.title;

  function explain(event) {
    const control = event.target.closest(".rx-control, .rx-filebox, .rx-share > button");
    if (!control) return;
    el.textContent = explanation(control) || PROMPT;
    event.target.setAttribute("aria-description", el.textContent);
  }

  // ipywidgets leaves sliders without a name, and tabs without a state, for screen readers.
  function label() {
    for (const handle of app.querySelectorAll(".rx-control .noUi-handle:not([aria-label])")) {
      const name = handle.closest(".rx-control").querySelector("label").textContent;
      handle.dataset.lmSuppressShortcuts = true; // or a notebook takes the arrow keys for itself
      if (name) handle.setAttribute("aria-label", name);
    }
    for (const tab of app.querySelectorAll(".rx-tab button")) {
      tab.setAttribute("aria-pressed", tab.classList.contains("mod-active"));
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
  }, 50);
  return () => {
    clearInterval(waiting);
    observer?.disconnect();
  };
}

export default { render };
