const PATIENCE = 5000; // ms without an answer, before the server is asked what the kernel is doing
const SERVER_PATIENCE = 2500;

// Voilà stops a page's kernel with a beacon, which the server refuses unless it repeats this
// cookie. Voilà's own page never sets one.
function allowShutdownBeacon(base) {
  if (/\b_xsrf=/.test(document.cookie)) return;
  const bytes = [...crypto.getRandomValues(new Uint8Array(16))];
  const value = bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("");
  document.cookie = `_xsrf=${value}; path=${base}; SameSite=Lax`;
}

// The view's parameters, with Voilà's own but without the token.
function addressOf(query) {
  const own = [...new URLSearchParams(location.search)].filter(([name]) =>
    /^(voila-)?(theme|template)$/.test(name),
  );
  return `${location.pathname}?${query}${own.length ? "&" + new URLSearchParams(own) : ""}`;
}

function render({ model, el }) {
  const config = serverConfig();
  if (!config) return; // not a Jupyter page, so a busy kernel could not be told from a dead one
  const base = config.baseUrl || "/";
  if (document.body.dataset.voila) allowShutdownBeacon(base);

  const reason = element("p");
  const back = element("button", { className: "rx-button", onclick: restore });
  const heading = element("h2", {}, "The explorer has lost its kernel");
  const notice = element("div", { className: "rx-lost-notice", role: "alert" }, heading, reason, back);
  let app, askedAt, lookedAt = 0, changed = false, lost = false, returned = false;

  function follow() {
    if (!model.get("owns_address")) return;
    try {
      history.replaceState(null, "", addressOf(model.get("view").query));
    } catch {
      setTimeout(follow, 2000); // browsers limit how often the address may change
    }
  }
  model.on("change:view", follow);
  follow();

  // "busy", "idle" and so on; "gone" without the kernel, and "no server" without that.
  async function kernelState() {
    const ask = (path) =>
      fetch(base + path, { cache: "no-store", signal: AbortSignal.timeout(SERVER_PATIENCE) });
    try {
      const answer = await ask(`api/kernels/${config.kernelId || model.get("kernel")}`);
      const { execution_state: state, message } = await answer.json(); // a proxy answers in HTML
      return state ?? (answer.status === 404 && message ? "gone" : "no server");
    } catch {
      return "no server";
    }
  }

  async function restore() {
    const { query, binder } = model.get("view");
    const state = await kernelState();
    if (state === "no server" && binder) location.assign(binder);
    else if (state === "no server") reason.textContent = explain(state);
    else if (document.body.dataset.voila) location.reload();
    else if (model.get("page")) open(`${base}voila/render/${model.get("page")}?${query}`);
    else {
      const code = `rx.explore(link=${JSON.stringify("?" + query)})`;
      reason.textContent = `Restart the kernel, import rydexplore as rx, and run: ${code}`;
      navigator.clipboard?.writeText(code).catch(() => {});
    }
  }

  function explain(state) {
    const { binder, upload } = model.get("view");
    let text = "The numbers behind this notice no longer follow the controls.";
    if (binder) text += " Binder stops a kernel after ten idle minutes.";
    else if (state === "no server") text += " The server does not answer: start it again, or check the network.";
    return upload ? `${text} Your uploaded file must then be chosen again.` : text;
  }

  function show(state) {
    lost = Boolean(state);
    app.classList.toggle("rx-lost", lost);
    for (const part of app.children) part.inert = lost && part !== el;
    el.replaceChildren(...(lost ? [notice] : []));
    if (!lost) return;
    reason.textContent = explain(state);
    back.textContent = "Bring this view back";
    back.focus({ preventScroll: true });
  }

  function ask() {
    askedAt ??= performance.now();
    changed = false;
    try {
      model.send({ returned });
    } catch {} // JupyterLab refuses to send to a kernel that it knows to be dead
    returned = false;
  }
  model.on("msg:custom", () => {
    askedAt = undefined;
    if (!lost) return;
    show(null);
    returned = true; // changes may have been lost on the way, so the kernel sends its state again
    ask();
  });

  // Nothing is sent while nobody uses the page, so a host can still tell that it is idle.
  async function tick() {
    if (!(app = el.closest(".rx-app"))) return;
    const now = performance.now();
    if (askedAt === undefined) {
      if (changed || app.querySelector("[aria-busy=true], .rx-playing")) ask();
    } else if (now - askedAt > PATIENCE && now - lookedAt > (lost ? 3000 : 1000)) {
      lookedAt = Infinity;
      const state = await kernelState();
      lookedAt = performance.now();
      if (askedAt === undefined || performance.now() - askedAt < PATIENCE) return;
      if (state === "busy") askedAt = performance.now() - PATIENCE / 2;
      else if (!lost) show(state);
      else if (state !== "gone" && state !== "no server" && !document.hidden) ask();
    }
  }
  const ticking = setInterval(tick, 500);
  const listening = new AbortController();
  const touched = (event) => (changed ||= el.closest(".rx-app")?.contains(event.target));
  for (const kind of ["pointerup", "keydown", "change"]) {
    document.addEventListener(kind, touched, { capture: true, signal: listening.signal });
  }
  return () => {
    clearInterval(ticking);
    listening.abort();
  };
}

export default { render };
