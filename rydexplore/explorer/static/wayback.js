const ADDRESS_PAUSE = 350; // ms between changes of the address in a drag: Safari allows 100 in 30 s
const AFTER_PLOTS = 80; // ms by which the address waits, as writing it would hold up the pictures

// The view's parameters, with Voilà's own but without the token.
function addressOf(query) {
  const own = [...new URLSearchParams(location.search)].filter(([name]) =>
    /^(voila-)?(theme|template)$/.test(name),
  );
  return `${location.pathname}?${query}${own.length ? "&" + new URLSearchParams(own) : ""}`;
}

// Each step gets an entry in the browser's history. Back and Forward ask the kernel for theirs.
function keepAddress(model, signal) {
  let unwritten = null; // the step that the entry on show should hold
  let pause = null;
  let visit = null; // the ticket of the visit that the kernel has yet to answer

  function write(method, { name, query }) {
    try {
      history[method]({ name }, "", addressOf(query));
      unwritten = null;
    } catch {
      unwritten = { name, query }; // the browser has had too many, so try again after the pause
    }
    clearTimeout(pause);
    pause = setTimeout(endPause, ADDRESS_PAUSE);
  }

  function endPause() {
    pause = null;
    if (unwritten) follow();
  }

  function follow() {
    if (visit) return; // the kernel is still on its way to the entry on show
    const step = model.get("step");
    if (step.name !== history.state?.name) {
      if (unwritten?.name === history.state?.name) write("replaceState", unwritten);
      write("pushState", step);
    } else if (pause) unwritten = step;
    else write("replaceState", step);
  }

  function moved() {
    if (!history.state?.name) return;
    [visit, unwritten] = [randomHex(), null];
    document.dispatchEvent(new Event("rx-moved"));
    trySending(model, { kind: "visit", name: history.state.name, query: location.search, ticket: visit });
  }

  model.on("msg:custom", (answer) => {
    if (answer.ticket !== visit) return;
    visit = null;
    follow();
  });
  model.on("change:step", () => setTimeout(follow, AFTER_PLOTS));
  window.addEventListener("popstate", moved, { signal });
  document.addEventListener("rx-returned", () => visit && moved(), { signal });
  write("replaceState", model.get("step"));
}

function render({ model, el }) {
  const listening = new AbortController();
  if (model.get("owns_address")) keepAddress(model, listening.signal);

  function move(by) {
    document.dispatchEvent(new Event("rx-moved"));
    trySending(model, { kind: "move", by });
  }
  const button = (label, by, title) =>
    element("button", { className: "rx-button", onclick: () => move(by), title }, label);
  const undo = button("Undo", -1, "Goes back one step, as Ctrl-Z does.");
  const redo = button("Redo", 1, "Goes forward again, as Ctrl-Shift-Z does.");
  el.append(undo, redo);

  function show() {
    undo.ariaDisabled = !model.get("step").canUndo;
    redo.ariaDisabled = !model.get("step").canRedo;
  }
  model.on("change:step", show);
  show();

  // Text that is being typed keeps its own undo, and a notebook keeps its own outside the explorer.
  function pressed(event) {
    const by = undoDirection(event), { target } = event;
    const isOurs = el.closest(".rx-app")?.contains(target) || (model.get("owns_address") && target === document.body);
    const isText = target.matches("textarea, input[type=text], input[type=number]");
    const keepsOwn = target.closest("dialog") || (isText && !target.closest(".rx-slider"));
    if (!by || !isOurs || keepsOwn || event.defaultPrevented) return;
    event.preventDefault();
    move(by);
  }

  // Tab can take the focus out of the explorer. The browser's own undo would then put old text
  // into the box that was typed in last, although its number is by now a step of our history.
  function undoneByBrowser(event) {
    const box = event.target;
    const isOurs = el.closest(".rx-app")?.contains(box) && box.closest(".rx-slider");
    if (event.inputType !== "historyUndo" || !isOurs || box.closest(".rx-edited")) return;
    event.preventDefault();
    box.focus();
    move(-1);
  }
  document.addEventListener("keydown", pressed, { signal: listening.signal });
  document.addEventListener("beforeinput", undoneByBrowser, { signal: listening.signal });
  return () => listening.abort();
}

export default { render };
