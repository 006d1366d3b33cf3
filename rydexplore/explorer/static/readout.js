function render({ model, el }) {
  const cards = element("div", { className: "rx-cards", tabIndex: 0, role: "group", ariaLabel: "Results" });
  const warning = element("div", { className: "rx-attention", role: "status" });
  const notes = element("div", { className: "rx-popup" });
  const summary = element("summary", { className: "rx-button" }, "Details");
  summary.title = "Conventions, atomic units, and what limits the trust in this result.";
  el.append(element("div", { className: "rx-result" }, cards, element("details", {}, summary, notes)), warning);

  // The line keeps to one row by setting smaller type, except on a narrow page.
  function fit() {
    cards.style.fontSize = "";
    if (cards.scrollWidth > cards.clientWidth) {
      cards.style.fontSize = `${Math.max(0.6, (0.98 * cards.clientWidth) / cards.scrollWidth)}em`;
    }
  }

  function show() {
    const value = model.get("value");
    el.ariaBusy = Boolean(value.busy);
    cards.replaceChildren(...(value.cards ?? []).map(card));
    warning.replaceChildren(value.warning ? element("span", { className: "rx-warning" }, value.warning) : "");
    notes.replaceChildren(...(value.details ?? []).map((note) => element("p", {}, note)));
    fit();
  }
  model.on("change:value", show);
  show();
  const sizes = new ResizeObserver(fit);
  sizes.observe(el);
  return () => sizes.disconnect();
}

export default { render };
