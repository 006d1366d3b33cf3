const TURNS = { PageDown: 1, PageUp: -1 }; // the keys of a clicker

// The dialog in which a tour is made. It opens when the kernel has said what can be added.
function tourDialog(model, el) {
  const send = (kind, more = {}) => trySending(model, { kind, ...more });
  const button = (label, onclick, more = {}) =>
    element("button", { className: "rx-button", type: "button", onclick, ...more }, label);
  const title = element("input", { maxLength: MAX_TITLE, required: true, className: "rx-tour-title" });
  const plot = element("select");
  const controls = element("p");
  const list = element("ol");
  const status = element("span", { role: "status" });
  let choices = [];

  function go(step) {
    dialog.close();
    document.dispatchEvent(new Event("rx-moved")); // which stops any Play
    send("go", { step });
  }
  function copyLink() {
    dialog.close();
    el.closest(".rx-app").dispatchEvent(new Event("rx-tour-link"));
  }
  const whole = [button("Start", () => go(1)), button("Copy link", copyLink)];
  const form = element(
    "form",
    {},
    element("p", {}, element("label", {}, "Title ", title), " ", element("label", {}, "Show ", plot)),
    controls,
    element("p", {}, element("button", { className: "rx-button" }, "Add this view"), status),
  );
  form.onsubmit = (event) => {
    event.preventDefault();
    const ticked = [...controls.querySelectorAll(":checked")].map((box) => box.value);
    send("add", { title: title.value, zoom: plot.value, controls: ticked });
  };
  const advice = element("p", {}, "In Present, Page Down and Page Up step through these views. The link holds them all.");
  const dialog = element("dialog", { className: "rx-tour-dialog", ariaLabel: "Tour" }, element("h2", {}, "Tour"), form, list, advice);
  dialog.append(...whole, button("Close", () => dialog.close()));
  dialog.onkeydown = (event) => event.stopPropagation(); // keep JupyterLab's shortcuts out

  function showControls() {
    const boxes = choices[plot.selectedIndex].controls.map(([value, label, checked]) =>
      element("label", {}, element("input", { type: "checkbox", value, checked }), label),
    );
    controls.replaceChildren("Controls to show: ", ...boxes);
  }
  function showList() {
    const { titles } = model.get("state");
    const hadFocus = list.contains(document.activeElement);
    const rows = titles.map((text, place) =>
      element(
        "li",
        {},
        button(text, () => go(place + 1)),
        button("↑", () => send("raise", { place }), { ariaLabel: "Move up", disabled: !place }),
        button("Remove", () => send("remove", { place })),
      ),
    );
    list.replaceChildren(...rows);
    for (const made of whole) made.disabled = !titles.length;
    if (hadFocus) title.focus();
  }
  plot.onchange = showControls;
  model.on("change:state", showList);
  model.on("msg:custom", (answer) => {
    if (answer.kind === "choices") {
      choices = answer.choices;
      plot.replaceChildren(...choices.map((choice) => new Option(choice.title, choice.zoom)));
      plot.value = answer.zoom;
      showControls();
      dialog.showModal();
    }
    if (answer.kind === "added") title.value = "";
    status.textContent = answer.kind === "added" ? "Added." : (answer.text ?? "");
  });
  showList();
  return dialog;
}

function render({ model, el }) {
  const listening = new AbortController(), { signal } = listening;
  function turn(by) {
    document.dispatchEvent(new Event("rx-moved"));
    trySending(model, { kind: "turn", by });
  }
  const button = (label, ariaLabel, onclick) => element("button", { className: "rx-button", ariaLabel, onclick }, label);
  const title = element("h2", { ariaLive: "polite" });
  const count = element("span");
  const end = button("End", "End the tour", () => trySending(model, { kind: "end" }));
  end.classList.add("rx-leave");
  const back = button("‹", "Previous view", () => turn(-1));
  const next = button("›", "Next view", () => turn(1));
  const bar = element("nav", { ariaLabel: "Tour" }, title, back, count, next, end);
  el.append(bar, tourDialog(model, el));

  function show() {
    const { titles, step } = model.get("state");
    bar.hidden = !step;
    title.textContent = titles[step - 1] ?? "";
    count.textContent = `${step} / ${titles.length}`;
  }
  model.on("change:state", show);
  show();

  // It comes before a slider, which would take these keys for five steps.
  function pressed(event) {
    const app = el.closest(".rx-present");
    if (!TURNS[event.key] || !app || !model.get("state").titles.length || app.querySelector("dialog[open]")) return;
    event.preventDefault();
    event.stopPropagation();
    turn(TURNS[event.key]);
  }
  function open({ target }) {
    if (target.closest(".rx-app") === el.closest(".rx-app")) trySending(model, { kind: "open" });
  }
  window.addEventListener("keydown", pressed, { capture: true, signal });
  document.addEventListener("rx-tour", open, { signal });
  return () => listening.abort();
}

export default { render };
