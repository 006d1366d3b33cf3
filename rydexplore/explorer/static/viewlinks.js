// A button in the read-out, or in the text beside a plot, leads to another view. Its data-view is part of a link.
function render({ model, el }) {
  function follow(event) {
    const app = el.closest(".rx-app");
    const row = event.target.closest?.("tr:has([data-view])");
    const button = row ? row.querySelector("[data-view]") : event.target.closest?.("[data-view]");
    if (!button || !app?.contains(button)) return;
    // The text is about to be replaced, and the keys must still reach the explorer.
    if (row) app.focus({ preventScroll: true });
    trySending(model, { view: button.dataset.view });
  }
  document.addEventListener("click", follow);
  return () => document.removeEventListener("click", follow);
}

export default { render };
