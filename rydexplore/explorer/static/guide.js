function render({ model, el }) {
  const { opening, picture, terms, trials } = model.get("content");
  const button = (label, onclick) => element("button", { className: "rx-button", onclick }, label);
  const dialog = element("dialog", { className: "rx-guide-dialog", ariaLabel: "Help" });

  function tryOut(trial) {
    dialog.close();
    document.dispatchEvent(new Event("rx-moved")); // which stops any Play
    trySending(model, { trial });
    // The advice stays in the help line, for the view that it is about.
    el.dispatchEvent(new CustomEvent("rx-advice", { bubbles: true, detail: trials[trial].join(" ") }));
  }

  const figure = element("div", { innerHTML: picture }); // our own file, with no text of a user's
  const meanings = terms.map(([symbol, text]) => element("p", {}, element("b", {}, symbol), " ", text));
  const things = trials.map(([question, advice], i) => element("li", {}, button(question, () => tryOut(i)), " ", advice));
  dialog.append(
    element("header", {}, element("h2", {}, "Two Rydberg atoms"), button("Close", () => dialog.close())),
    element("p", {}, opening),
    element("div", { className: "rx-terms" }, figure, element("div", {}, ...meanings)),
    element("h3", {}, "Five things to try"),
    element("ol", {}, ...things),
    element("p", {}, "Point at anything, and the line at the top explains it. Ctrl-Z takes a change back."),
  );
  dialog.onkeydown = (event) => event.stopPropagation(); // keep JupyterLab's shortcuts out

  const open = button("Help", () => dialog.showModal());
  open.title = "A short guide, and five things to try.";
  el.append(open, dialog);
}

export default { render };
