function render({ model, el }) {
  const innerHTML = model.get("content"); // guide.html, which has no text of a user's
  const dialog = element("dialog", { className: "rx-guide-dialog", ariaLabel: "Help", innerHTML });

  // Each button closes the guide. One that has a link as its value also goes to that view.
  dialog.onclick = ({ target }) => {
    if (!target.matches("button")) return;
    const advice = target.parentElement.innerText.replace(/\s+/g, " ").trim();
    dialog.close();
    if (!target.value) return;
    document.dispatchEvent(new Event("rx-moved")); // which stops any Play
    trySending(model, { view: target.value });
    // The advice stays in the help line, for the view that it is about.
    el.dispatchEvent(new CustomEvent("rx-advice", { bubbles: true, detail: advice }));
  };
  dialog.onkeydown = (event) => event.stopPropagation(); // keep JupyterLab's shortcuts out

  const open = element("button", { className: "rx-button", onclick: () => dialog.showModal() }, "Help");
  open.title = "A short guide, a tour, and five things to try.";
  el.append(open, dialog);
}

export default { render };
