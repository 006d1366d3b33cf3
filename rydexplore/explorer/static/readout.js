const SMALLEST_TYPE = 0.8; // beside the usual size

function render({ model, el }) {
  const cards = element("div", { className: "rx-cards", tabIndex: 0, role: "group", ariaLabel: "Results" });
  const warning = element("span", { className: "rx-attention", role: "status" });
  const data = element("span");
  const offer = element("button", { className: "rx-button" });
  const source = element("span", { className: "rx-source rx-card-data" }, data, offer);
  const notes = element("div", { className: "rx-popup" });
  const summary = element("summary", { className: "rx-button" }, "Details");
  summary.title = "Conventions, atomic units, and what limits the trust in this result.";
  el.append(
    element("div", { className: "rx-result" }, cards, element("details", {}, summary, notes)),
    element("div", { className: "rx-basis" }, source, warning),
  );

  // The line keeps to one row by setting smaller type, for as long as that can be read from afar.
  // While a result is on its way the line keeps its shape, or the plots would change their size.
  function fit() {
    if (model.get("value").busy) return;
    cards.style.fontSize = "";
    el.classList.remove("rx-wrapped");
    const share = (0.98 * cards.clientWidth) / cards.scrollWidth;
    if (cards.scrollWidth <= cards.clientWidth) return;
    if (share < SMALLEST_TYPE) el.classList.add("rx-wrapped");
    else cards.style.fontSize = `${share}em`;
  }

  function show() {
    const value = model.get("value");
    el.ariaBusy = Boolean(value.busy);
    el.style.minHeight = value.busy ? `${el.getBoundingClientRect().height}px` : "";
    cards.replaceChildren(...(value.cards ?? []).map(card));
    data.textContent = value.source?.text ?? "";
    data.className = value.source?.is_changed ? "rx-changed" : "";
    offer.textContent = value.source?.button ?? "";
    offer.dataset.view = value.source?.view ?? "";
    offer.hidden = !offer.textContent;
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
