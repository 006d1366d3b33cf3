const FORMATS = {
  html: ["Save a web page with a slider", "One file that works without Python or a network."],
  gif: ["Save an animated GIF", "It has the shape of a slide."],
};

function render({ model, el }) {
  let plot, format, played, controls = [], running = false, framesAreTyped = false;
  const heading = element("h2");
  const about = element("p");
  const scope = element("select", { onchange: ask });
  scope.append(new Option("every plot on show", ""), new Option("this plot alone", "alone"));
  const control = element("select", { onchange: fill });
  const [start, stop] = [0, 1].map(() => element("input", { type: "number", step: "any" }));
  const frames = element("input", { type: "number", min: 2, max: MAX_FRAMES });
  // Over n a sweep takes every level, unless a number of frames is typed.
  start.oninput = stop.oninput = () => control.value === "n" && !framesAreTyped && (frames.value = "");
  frames.oninput = () => (framesAreTyped = true);
  const labelled = (text, input) => element("label", {}, `${text} `, input);
  const scopeLabel = labelled("Save", scope);
  const fields = element("fieldset", {}, scopeLabel, labelled("Sweep", control), labelled("from", start));
  fields.append(labelled("to", stop), labelled("Frames (at most MAX_FRAMES)", frames));
  const progress = element("progress", { hidden: true, ariaLabel: "Progress" });
  const status = element("p", { role: "status" });
  const save = element("button", { className: "rx-button", onclick: begin }, "Save");
  const cancel = element("button", { className: "rx-button", onclick: () => dialog.close() });
  const dialog = element("dialog", { className: "rx-sweep-dialog" }, heading, about, fields, progress, status, save, cancel);
  dialog.onkeydown = (event) => event.stopPropagation(); // keep JupyterLab's shortcuts out
  dialog.onclose = () => {
    if (running) model.send({ kind: "cancel" });
    setRunning(false);
  };
  el.append(dialog);

  const view = () => ({ plot, alone: Boolean(scope.value) });
  const numberIn = (input) => (input.value === "" ? null : Number(input.value));

  function setRunning(value) {
    running = fields.disabled = save.disabled = dialog.ariaBusy = value;
    progress.hidden = !value;
    cancel.textContent = value ? "Cancel" : "Close";
  }

  function ask() {
    save.disabled = true;
    status.textContent = "";
    model.send({ kind: "options", ...view() });
  }

  function fill() {
    const chosen = controls.find(({ name }) => name === control.value);
    [start.value, stop.value, frames.value] = [chosen?.start, chosen?.stop, chosen?.frames].map((x) => x ?? "");
    frames.placeholder = control.value === "n" ? "every n" : "";
    framesAreTyped = false;
  }

  function begin() {
    setRunning(true);
    cancel.focus();
    progress.removeAttribute("value");
    status.textContent = "Drawing the frames…";
    const range = { start: numberIn(start), stop: numberIn(stop), frames: numberIn(frames) };
    model.send({ kind: "start", ...view(), format, control: control.value, ...range });
  }

  model.on("msg:custom", (answer, buffers) => {
    if (!dialog.open) return;
    if (answer.kind === "options") {
      controls = answer.controls;
      control.replaceChildren(...controls.map(({ name, label }) => new Option(label, name)));
      if (controls.some(({ name }) => name === played)) control.value = played;
      scopeLabel.hidden = !answer.several;
      save.disabled = !controls.length;
      if (!controls.length) status.textContent = "This plot depends on neither n, θ, R nor a field.";
      fill();
    } else if (answer.kind === "failed") {
      setRunning(false);
      status.textContent = answer.text;
    } else if (running && answer.kind === "progress") {
      [progress.max, progress.value] = [answer.total, answer.done];
      model.send({ kind: "next" });
    } else if (running && answer.kind === "file") {
      saveFile(answer.name, buffers[0]);
      setRunning(false);
      status.textContent = `Saved ${answer.name}, ${(buffers[0].byteLength / 1e6).toFixed(1)} MB.`;
    }
  });

  // A plot's Save menu sends this event.
  const listening = new AbortController();
  function open(event) {
    if (!el.closest(".rx-app")?.contains(event.target)) return;
    ({ plot, format, played } = event.detail);
    [heading.textContent, about.textContent] = FORMATS[format];
    setRunning(false);
    dialog.showModal();
    control.focus(); // the menu before it may yet be hidden, and would lose the focus and Escape
    ask();
  }
  document.addEventListener("rx-sweep", open, { signal: listening.signal });
  document.addEventListener("rx-lost", () => el.inert && dialog.close(), { signal: listening.signal });
  return () => listening.abort();
}

export default { render };
