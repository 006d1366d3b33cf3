// The handle and the box show the kernel's value. While another is on its way there, they show
// that one, marked as provisional. One request is out at a time, so a fast drag piles none up.
const PAGE = 5; // stops that Page Up and Page Down move

function render({ model, el }) {
  const caption = element("span", { className: "widget-label" });
  const range = element("input", { type: "range", min: 0, step: 1 });
  const box = element("input", { type: "text", spellcheck: false, autocomplete: "off", enterKeyHint: "done" });
  const problem = element("span", { className: "rx-problem", role: "alert" });
  el.append(caption, range, box, problem);

  let gesture = "", isEdited = false;
  let sent = null; // the request that the kernel has yet to answer
  let waiting = null; // the one to send after that

  function written(value) {
    const decimals = model.get("scale").decimals;
    const padded = value.toFixed(decimals);
    return (Number(padded) === value ? padded : String(value)).replace("-", "−");
  }

  function show() {
    const { label, value, stops, disabled } = model.get("scale");
    if (value === undefined) return;
    const wanted = waiting ?? sent;
    const place = wanted?.value ?? value;
    const distances = stops.map((stop) => Math.abs(stop - place));
    caption.textContent = range.ariaLabel = label;
    box.ariaLabel = `${label}, exact value`;
    range.hidden = !stops.length;
    range.disabled = box.disabled = disabled;
    range.max = Math.max(stops.length - 1, 0);
    range.value = distances.indexOf(Math.min(...distances));
    range.ariaValueText = written(place);
    const text = wanted?.typed ?? written(place);
    if (!isEdited && box.value !== text) {
      box.value = text;
      if (box.matches(":focus")) box.select(); // so that the next number typed replaces it
    }
    el.style.setProperty("--rx-figures", text.length);
    el.classList.toggle("rx-provisional", Boolean(wanted) || isEdited);
    el.classList.toggle("rx-edited", isEdited);
    // anywidget shows only the classes that a widget has at first, and these follow the view.
    for (const name of ["rx-idle", "rx-spare"]) el.classList.toggle(name, model.get("_dom_classes").includes(name));
    el.ariaBusy = Boolean(wanted);
  }

  function ask(request) {
    problem.textContent = "";
    waiting = { ...request, gesture };
    sendNext();
  }

  function sendNext() {
    if (waiting && !sent) {
      [sent, waiting] = [{ ...waiting, ticket: randomHex() }, null];
      const text = sent.typed ?? String(sent.value);
      trySending(model, { text, gesture: sent.gesture, ticket: sent.ticket });
    }
    show();
  }

  function answered(answer) {
    if (answer.ticket !== sent?.ticket) return; // it is for another view of this widget
    sent = null;
    problem.textContent = answer.problem;
    sendNext();
  }

  function moveTo(index) {
    const { stops } = model.get("scale");
    ask({ value: stops[clamp(index, 0, stops.length - 1)] });
  }

  // A drag, or a key that is held down, is one gesture.
  range.onpointerdown = () => (gesture = randomHex());
  range.oninput = () => moveTo(range.valueAsNumber);
  range.onkeydown = (event) => {
    if (!event.repeat) gesture = randomHex();
    const steps = { PageUp: PAGE, PageDown: -PAGE }[event.key];
    if (!steps) return;
    event.preventDefault();
    moveTo(range.valueAsNumber + steps);
  };

  function commit() {
    if (!isEdited) return;
    [isEdited, gesture] = [false, ""];
    ask({ typed: box.value });
  }
  box.oninput = () => {
    isEdited = true;
    problem.textContent = "";
    show();
  };
  box.onfocus = () => box.select();
  box.onblur = commit;
  box.onkeydown = (event) => {
    if (event.key === "Enter") {
      commit();
      box.select();
    } else if (event.key === "Escape" || (isEdited && undoDirection(event) < 0)) {
      event.preventDefault();
      [isEdited, problem.textContent] = [false, ""];
      show();
    }
  };

  const listening = new AbortController();
  const listen = (kind, action) => document.addEventListener(kind, action, { capture: true, signal: listening.signal });
  for (const kind of ["pointerdown", "keydown", "rx-moved"]) listen(kind, () => (problem.textContent = ""));
  listen("rx-returned", () => {
    sent = waiting = null; // they went down with the connection
    show();
  });
  model.on("change:scale change:_dom_classes", show);
  model.on("msg:custom", answered);
  show();
  return () => listening.abort();
}

export default { render };
