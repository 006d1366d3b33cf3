const ACTIONS = {
  link: ["Copy link", "Copies a link that opens exactly this view."],
  code: ["Show code", "Shows the Python that reproduces this view."],
  cite: ["Cite", "Gives BibTeX for rydexplore, the method and the data in use."],
};

function render({ model, el }) {
  let kind, awaited, tour;
  const heading = element("h2");
  const text = element("textarea", { readOnly: true, spellcheck: false });
  const remark = element("p");
  const status = element("span", { role: "status" });
  const repository = element("input", { placeholder: "owner/name, or a DOI" });
  const ref = element("input", { placeholder: "HEAD" });
  const binder = element(
    "p",
    {},
    element("label", {}, "For a Binder link, the repository ", repository),
    element("label", {}, " and ref ", ref),
  );
  const button = (label, onclick, title = "") =>
    element("button", { className: "rx-button", onclick, title }, label);

  // Safari and other WebKit browsers allow a write to the clipboard only within the click. So the
  // write starts there, with the promise of a text that the kernel has yet to send.
  async function copy(promised) {
    try {
      const blob = promised.then((value) => new Blob([value], { type: "text/plain" }));
      blob.catch(() => {}); // the write reports it, if it ever starts
      await navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]);
      status.textContent = "Copied.";
    } catch {
      if (!(await promised.catch(() => ""))) return;
      text.focus();
      text.select(); // a page without https has no clipboard, but may copy what is selected
      const keys = /Mac|iPhone|iPad/.test(navigator.platform) ? "⌘C" : "Ctrl-C";
      status.textContent = document.execCommand("copy") ? "Copied." : `Press Copy, or ${keys}.`;
    }
  }

  const dialog = element("dialog", { className: "rx-dialog" }, heading, text, remark, binder);
  dialog.append(button("Copy", () => copy(Promise.resolve(text.value))), button("Close", () => dialog.close()), status);
  dialog.onkeydown = (event) => event.stopPropagation(); // keep JupyterLab's shortcuts out

  function ask() {
    status.textContent = "";
    if (kind === "link") copy(new Promise((resolve, reject) => (awaited = { resolve, reject })));
    // The page's own query is never sent: it may hold a token.
    model.send({
      kind,
      tour,
      origin: location.origin,
      path: location.pathname,
      base: serverConfig()?.baseUrl || "/",
      repository: repository.value,
      ref: ref.value,
    });
  }
  repository.onchange = ref.onchange = ask;

  model.on("msg:custom", (answer) => {
    text.value = answer.text;
    remark.textContent = answer.remark;
    if (answer.text) awaited?.resolve(answer.text);
    else awaited?.reject();
    awaited = null;
  });

  const actions = element("div", { className: "rx-popup" });
  const summary = element("summary", { className: "rx-button", title: "A link, code or citations." }, "Share");
  const menu = element("details", {}, summary, actions);
  function open(name, fromStartOfTour = false) {
    [kind, tour] = [name, fromStartOfTour];
    heading.textContent = text.ariaLabel = ACTIONS[name][0];
    text.value = remark.textContent = status.textContent = "";
    text.rows = name === "link" ? 4 : 16;
    binder.hidden = name !== "link";
    menu.open = false;
    dialog.showModal();
    ask();
  }
  function openTour() {
    summary.focus(); // to which the focus then comes back
    menu.open = false;
    el.dispatchEvent(new Event("rx-tour", { bubbles: true }));
  }
  for (const [name, [label, title]] of Object.entries(ACTIONS)) actions.append(button(label, () => open(name), title));
  actions.append(button("Tour…", openTour, "Adds this view to a list, which a talk steps through."));
  const linkOfTour = ({ target }) => target.contains(el) && open("link", true);
  document.addEventListener("rx-tour-link", linkOfTour, true);

  const all = button("Controls", () => (all.ariaPressed = all.ariaPressed !== "true"), "Shows every control of this plot.");
  all.ariaPressed = false;
  all.classList.add("rx-all-controls");
  const more = button("More", () => (more.ariaExpanded = more.ariaExpanded !== "true"));
  Object.assign(more, { ariaExpanded: false, title: "The data set, the paper's figures, and further settings." });
  more.classList.add("rx-more-button");
  el.append(all, menu, more, dialog);
  return () => document.removeEventListener("rx-tour-link", linkOfTour, true);
}

export default { render };
