const ADDRESS_PAUSE = 350; // ms between changes of the address in a drag: Safari allows 100 in 30 s
const AFTER_PLOTS = 80; // ms by which the address waits, as writing it would hold up the pictures
const NO_SUCH_ENTRY = 1000; // ms, after which a move that the browser has not made is given up

// The view's parameters, with Voilà's own but without the token.
function addressOf(query) {
  const own = [...new URLSearchParams(location.search)].filter(([name]) =>
    /^(voila-)?(theme|template)$/.test(name),
  );
  return `${location.pathname}?${query}${own.length ? "&" + new URLSearchParams(own) : ""}`;
}

// Each step gets an entry in the browser's history, which is then the only one: Undo goes Back.
// An entry has the name of its step, and its place among those of this visit to the page.
function keepAddress(model, signal, changed) {
  const visitName = history.state?.visitName ?? randomHex();
  const unseen = []; // steps whose entries are still to be written
  const moves = []; // of Undo and Redo, that wait for the one before
  let place = history.state?.place ?? 0;
  let last = Math.max(place, Number(sessionStorage.getItem(visitName))); // it outlasts a reload
  let unwritten = null; // the step that the entry on show should hold
  let pause = null;
  let visit = null; // the ticket of the visit that the kernel has yet to answer
  let leaving = null; // a timer, while the browser is on its way to another entry

  function write(method, { name, query }) {
    const next = method === "pushState" ? place + 1 : place;
    try {
      history[method]({ name, visitName, place: next }, "", addressOf(query));
      unwritten = null;
      if (next > place) sessionStorage.setItem(visitName, (place = last = next));
    } catch {
      unwritten = { name, query }; // the browser has had too many, so try again after the pause
    }
    clearTimeout(pause);
    pause = setTimeout(endPause, ADDRESS_PAUSE);
    changed();
  }

  function endPause() {
    pause = null;
    if (unwritten) follow(unwritten);
  }

  function follow(step) {
    if (visit || leaving) return; // the kernel is still on its way to the entry on show
    if (step.name !== history.state?.name) {
      if (unwritten?.name === history.state?.name) write("replaceState", unwritten);
      write("pushState", step);
    } else if (pause) unwritten = step;
    else write("replaceState", step);
  }

  const catchUp = () => unseen.splice(0).forEach(follow);
  // A browser drops its oldest entries.
  const canMove = (by) => place + by <= last && place + by >= Math.max(0, last - history.length + 1);

  function moveNext() {
    if (visit || leaving || !moves.length) return;
    const by = moves.shift();
    if (!canMove(by)) return moveNext();
    if (unwritten) write("replaceState", unwritten);
    leaving = setTimeout(() => (leaving = null), NO_SUCH_ENTRY);
    history.go(by);
  }

  function moved() {
    clearTimeout(leaving);
    leaving = null;
    if (!history.state?.name) return;
    [visit, unwritten, place] = [randomHex(), null, history.state.place];
    document.dispatchEvent(new Event("rx-moved"));
    trySending(model, { kind: "visit", name: history.state.name, query: location.search, ticket: visit });
    changed();
  }

  model.on("msg:custom", (answer) => {
    if (answer.by) {
      catchUp();
      moves.push(answer.by);
    } else if (answer.ticket === visit) {
      [visit, unseen.length] = [null, 0];
      follow(model.get("step"));
    }
    moveNext();
  });
  model.on("change:step", () => {
    unseen.push(model.get("step"));
    setTimeout(catchUp, AFTER_PLOTS);
  });
  window.addEventListener("popstate", moved, { signal });
  document.addEventListener("rx-returned", () => visit && moved(), { signal });
  write("replaceState", model.get("step"));
  return canMove;
}

function render({ model, el }) {
  const listening = new AbortController();
  let canMove = (by) => model.get("step")[by < 0 ? "canUndo" : "canRedo"];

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
    undo.ariaDisabled = !canMove(-1);
    redo.ariaDisabled = !canMove(1);
  }
  if (model.get("owns_address")) canMove = keepAddress(model, listening.signal, show);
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
