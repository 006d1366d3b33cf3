const EXPLAINED = ".rx-control, .rx-filebox, .rx-button[title], .rx-card, .rx-cards, .rx-source, .rx-plot";

function render({ model, el }) {
  const listening = new AbortController();
  let subject = null; // what is under the pointer, or has the focus
  let hasKeys = false; // whether that is a plot with the focus of the keyboard
  let advice = ""; // from the guide. It stays until the user does something

  function explanation() {
    if (!subject?.isConnected) return "";
    // The line of results as a whole stands for its main result, which follows the state.
    const node = subject.matches(".rx-cards") ? (subject.children[1] ?? subject) : subject;
    const among = (trait) => [...node.classList].map((name) => model.get(trait)[name]).find(Boolean);
    const text = among("elsewhere") || among("texts") || node.title || node.querySelector("[title]")?.title;
    const keys = node.matches(".rx-zooms") ? "Keys: arrows, + and −." : "Keys: arrows and Enter.";
    return hasKeys ? `${text ?? ""} ${keys}` : text;
  }

  function show() {
    const text = advice || explanation() || model.get("about");
    if (el.textContent !== text) el.textContent = text;
    el.classList.toggle("rx-advising", Boolean(advice));
  }

  function explain({ type, target }) {
    subject = target.closest("dialog") ? null : target.closest(EXPLAINED);
    hasKeys = type === "focusin" && target.matches(".rx-picture:focus-visible");
    show();
    if (subject) target.setAttribute("aria-description", explanation() ?? "");
  }

  function leave() {
    subject = null;
    show();
  }

  function advise(text) {
    advice = text;
    show();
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
    app.addEventListener("mouseleave", leave, { signal });
    app.addEventListener("rx-advice", (event) => advise(event.detail), { signal });
    for (const kind of ["pointerup", "keydown"]) app.addEventListener(kind, () => advise(""), { capture: true, signal });
    const changes = new MutationObserver(() => markTabs(app));
    changes.observe(app, { childList: true, subtree: true });
    signal.addEventListener("abort", () => changes.disconnect());
    markTabs(app);
    settleIn(app, signal);
  }, 20);
  model.on("change:elsewhere change:about", show);
  show();
  return () => {
    clearInterval(waiting);
    listening.abort();
  };
}

export default { render };
