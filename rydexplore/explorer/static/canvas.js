function render({ model, el }) {
  const image = element("img", { className: "rx-picture", draggable: false });
  const message = element("p", { className: "rx-message", role: "status" });
  const busy = element("span", { className: "rx-busy", role: "status" });
  const stage = element("div", { className: "rx-stage" }, image, message, busy);
  const tip = enablePointing(model, stage, image);
  const forgetDrag = model.get("drags") ? enableDragging(model, image) : () => {};
  const legend = element("div", { className: "rx-legend" });
  const explanation = element("p", { className: "rx-explanation" });

  const button = (label, onclick) => element("button", { className: "rx-button", onclick }, label);
  const popup = (label, title, ...content) =>
    element(
      "details",
      {},
      element("summary", { className: "rx-button", title }, label),
      element("div", { className: "rx-popup" }, ...content),
    );
  const titled = element("input", { type: "checkbox", checked: true });
  const formats = ["pdf", "svg", "png", "csv"].map((format) =>
    button(format.toUpperCase(), () => {
      model.send({ kind: "download", format, titled: titled.checked });
      closeSave();
    }),
  );
  const sweeps = [["html", "HTML with a slider…"], ["gif", "Animated GIF…"]].map(([format, label]) =>
    button(label, () => {
      closeSave();
      play(null);
      const detail = { plot: model.get("name"), format, played };
      el.dispatchEvent(new CustomEvent("rx-sweep", { bubbles: true, detail }));
    }),
  );
  const save = popup("Save", "Saves this plot as a figure, as numbers, or as a figure that moves.", ...formats, ...sweeps);
  formats.at(-1).after(element("label", { title: "Without the tick, they are only in the file's metadata." }, titled, "Title and foot"));
  function closeSave() {
    save.firstChild.focus(); // or the focus would vanish with the menu
    save.open = false;
  }
  const notes = popup("Notes", "What limits the trust in this plot.");
  const zoom = button("", () => model.send({ kind: "zoom" }));
  zoom.title = "Fills the window with this plot, for a projector. Escape leaves again.";
  zoom.classList.add("rx-zoom");
  const switches = element("span", { className: "rx-switches" });

  // A sweep takes its next step once the last one is complete, so none pile up.
  let playing = null, stepping = false, stepped = 0;
  let played = null, gesture = ""; // the control that was played last, and the name of that Play
  const players = Object.keys(model.get("sweeps")).map((name) => {
    const player = button("", () => play(playing === name ? null : name));
    player.classList.add("rx-play");
    return [name, player];
  });
  function play(name) {
    playing = name;
    if (name) [played, gesture] = [name, randomHex()];
    el.classList.toggle("rx-playing", Boolean(name));
    showPlayers();
  }
  function showPlayers() {
    for (const [name, player] of players) {
      const symbol = model.get("sweeps")[name];
      player.textContent = `${name === playing ? "Stop" : "Play"} ${symbol}`;
      player.ariaPressed = name === playing;
      player.hidden = !symbol;
    }
  }
  const sweeping = setInterval(() => {
    const pause = playing === "n" ? 350 : 90;
    if (!playing || stepping || model.get("frame").busy || performance.now() - stepped < pause) return;
    [stepping, stepped] = [true, performance.now()];
    model.send({ kind: "step", name: playing, gesture });
  }, 30);

  const title = element("h2", {}, model.get("title"));
  const tools = [notes, save, switches, ...players.map((item) => item[1]), zoom];
  el.append(element("header", {}, title, ...tools), stage, legend, explanation);

  let shownKeys, shownSwitches;
  function show() {
    const frame = model.get("frame");
    // While the next picture is computed without a preview, the last one stays, faded.
    const faded = Boolean(frame.busy && !frame.png);
    el.classList.toggle("rx-faded", faded);
    busy.textContent = frame.busy ? "Working…" : "";
    stage.ariaBusy = Boolean(frame.busy);
    message.textContent = frame.message ?? "";
    tip.hidden = true;
    if (faded) return;
    URL.revokeObjectURL(image.src);
    if (frame.png) image.src = URL.createObjectURL(new Blob([frame.png], { type: "image/png" }));
    else image.removeAttribute("src");
    image.alt = frame.alt ?? "";
    image.hidden = save.hidden = !frame.png;
    explanation.textContent = frame.explanation ?? "";
    const texts = frame.notes ?? [];
    notes.hidden = !texts.length;
    notes.classList.toggle("rx-urgent", Boolean(frame.urgent));
    notes.lastChild.replaceChildren(...texts.map((note) => element("p", {}, note)));
    const keys = frame.keys ?? [];
    if (shownKeys !== (shownKeys = JSON.stringify(keys))) {
      legend.replaceChildren(...keys.map(legendEntry));
    }
    if (frame.switches && !frame.busy && shownSwitches !== (shownSwitches = JSON.stringify(frame.switches))) {
      const focused = switches.contains(document.activeElement) && document.activeElement.textContent;
      switches.replaceChildren();
      for (const { label, on, help } of frame.switches) {
        const made = button(label, () => model.send({ kind: "switch", label }));
        switches.append(Object.assign(made, { ariaPressed: on, title: help }));
        if (label === focused) made.focus();
      }
    }
  }
  function showZoom() {
    zoom.textContent = model.get("enlarged") ? "Close" : "Present";
    el.classList.toggle("rx-enlarged", model.get("enlarged"));
    play(null);
  }
  model.on("change:frame", show);
  model.on("change:sweeps", showPlayers);
  model.on("change:enlarged", showZoom);
  image.hidden = true;
  show();
  showZoom();

  el.classList.toggle("rx-zooms", model.get("zooms"));
  el.classList.toggle("rx-drags", model.get("drags"));

  model.on("msg:custom", (answer, buffers) => {
    if (answer.kind === "file") saveFile(answer.name, buffers[0]);
    if (answer.kind === "stepped") stepping = false;
    if (answer.kind === "failed") busy.textContent = answer.text;
  });

  // The kernel draws at the size and in the theme that the page has.
  let reported, timer;
  function report() {
    const [red, green, blue] = getComputedStyle(stage).color.match(/[\d.]+/g) ?? [];
    const screen = {
      kind: "screen",
      width: stage.clientWidth,
      height: stage.clientHeight,
      ratio: devicePixelRatio,
      type: parseFloat(getComputedStyle(stage).fontSize),
      dark: +red + +green + +blue > 400,
    };
    if (screen.width && reported !== (reported = JSON.stringify(screen))) model.send(screen);
  }
  const soon = (delay) => () => {
    clearTimeout(timer);
    timer = setTimeout(report, delay);
  };
  const sizes = new ResizeObserver(soon(60));
  const themes = new MutationObserver(soon(600));
  sizes.observe(stage);
  themes.observe(document.body, { attributeFilter: ["data-jp-theme-name"] });
  const listening = new AbortController(), { signal } = listening;
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", soon(60), { signal });
  document.addEventListener("rx-moved", () => play(null), { signal });
  document.addEventListener("rx-returned", () => (stepping = false), { signal });
  document.addEventListener("rx-returned", forgetDrag, { signal });
  return () => {
    listening.abort();
    clearInterval(sweeping);
    sizes.disconnect();
    themes.disconnect();
  };
}

export default { render };
