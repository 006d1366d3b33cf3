function render({ model, el }) {
  const listening = new AbortController();
  let control = null; // the one under the pointer or the focus

  function explanation() {
    const among = (trait) => [...control.classList].map((name) => model.get(trait)[name]).find(Boolean);
    return among("elsewhere") || among("texts") || control.title || control.querySelector("[title]")?.title;
  }

  function show() {
    el.textContent = (control && explanation()) || "";
  }

  function explain(event) {
    control = event.target.closest(".rx-control, .rx-filebox, .rx-button[title], .rx-picture:focus-visible");
    show();
    if (control) event.target.setAttribute("aria-description", el.textContent);
  }

  // ipywidgets leaves tabs without a state, for screen readers.
  function markTabs(app) {
    for (const tab of app.querySelectorAll(".rx-tab button, .rx-group button")) {
      tab.setAttribute("aria-pressed", tab.classList.contains("mod-active"));
    }
  }

  const waiting = setInterval(() => {
    const app = el.closest(".rx-app"), { signal } = listening;
    if (!app) return;
    clearInterval(waiting);
    for (const kind of ["focusin", "mouseover"]) app.addEventListener(kind, explain, { signal });
    const changes = new MutationObserver(() => markTabs(app));
    changes.observe(app, { childList: true, subtree: true });
    signal.addEventListener("abort", () => changes.disconnect());
    markTabs(app);
    settleIn(app, signal);
  }, 20);
  model.on("change:elsewhere", show);
  return () => {
    clearInterval(waiting);
    listening.abort();
  };
}

export default { render };
