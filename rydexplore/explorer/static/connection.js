// After each change the page puts a question to the explorer. If the answer is late, it pings the
// kernel's control channel, which answers even during a long calculation. So a busy kernel can be
// told from one that is frozen or gone, whatever the server believes about it. In a notebook, a
// cell of the user's can silence that channel too, so there silence alone only means "busy".
const LATE = 1000; // ms without an answer, before the first ping and between pings
const SILENT = 4000; // ms without an answer to a ping, before the kernel counts as lost
const SLOW = 5000; // ms without an answer, before the page says that the kernel is busy
const LAST_PING = 60000; // a host counts traffic as use, and would never stop an abandoned server
const SERVER_PATIENCE = 5000;

const isPlainPage = () => Boolean(document.body.dataset.voila);
const xsrfCookie = () => document.cookie.match(/(?:^|; )_xsrf=([^;]*)/)?.[1];

// Voilà stops a page's kernel with a beacon, which the server refuses unless it repeats this
// cookie. Voilà's own page never sets one.
function allowShutdownBeacon(base) {
  if (xsrfCookie()) return;
  document.cookie = `_xsrf=${randomHex()}; path=${base}; SameSite=Lax`;
}

// Gives the session of the process that answers. A restarted kernel has another one.
async function ping(kernel) {
  const header = {
    msg_type: "kernel_info_request",
    msg_id: randomHex(),
    session: kernel.clientId,
    username: kernel.username,
    date: new Date().toISOString(),
    version: "5.3",
  };
  const message = { channel: "control", header, parent_header: {}, metadata: {}, content: {}, buffers: [] };
  const future = kernel.sendControlMessage(message, true);
  return (await future.done).header.session;
}

// "alive", or "gone" without the kernel, or "no server".
async function askServer(base, kernelId) {
  try {
    const answer = await fetch(`${base}api/kernels/${kernelId}?no_track_activity=1`, {
      cache: "no-store",
      headers: { "X-XSRFToken": xsrfCookie() ?? "" }, // JupyterHub wants it even to read
      signal: AbortSignal.timeout(SERVER_PATIENCE),
    });
    // A 403 means that the login has expired, and opening the page again renews it.
    if (answer.status === 403) return "gone";
    const { execution_state: state, message } = await answer.json(); // a proxy answers in HTML
    if (state) return "alive";
    return answer.status === 404 && message ? "gone" : "no server";
  } catch {
    return "no server";
  }
}

// Calls `tell` with "fine", "busy" or "lost". Nothing is sent while nobody uses the page, nor once
// the kernel is lost, so that a host can still tell that the page is idle.
function watch(model, kernel, tell) {
  const now = () => performance.now();
  const session = ping(kernel).catch(() => null);
  let state = "fine", askedAt = null, pingedAt = null, echoAt = 0, wasRestarted = false;

  const isThere = () => !wasRestarted && !kernel.isDisposed && kernel.connectionStatus === "connected";

  function become(next) {
    if (state !== next) tell((state = next));
  }

  function ask(returned = false) {
    askedAt ??= now();
    trySending(model, { returned });
  }

  model.on("msg:custom", (answer) => {
    const wasCutOff = state !== "fine";
    askedAt = pingedAt = null;
    become("fine");
    if (answer.returned) document.dispatchEvent(new Event("rx-returned"));
    if (wasCutOff) ask(true); // changes may have been lost, so the kernel sends its state again
  });

  async function check() {
    const mine = (pingedAt = now());
    const [first, latest] = await Promise.all([session, ping(kernel).catch(() => null)]);
    wasRestarted ||= Boolean(first && latest && latest !== first);
    if (!latest || wasRestarted || pingedAt !== mine) return;
    [pingedAt, echoAt] = [null, now()];
    if (now() - askedAt > SLOW) become("busy");
  }

  function tick(isInUse) {
    if (askedAt === null) {
      if (isInUse) ask();
    } else if (pingedAt !== null) {
      if (now() - pingedAt > SILENT) become(!isPlainPage() && isThere() ? "busy" : "lost");
    } else if (now() - Math.max(askedAt, echoAt) > LATE) {
      if (state === "fine" || now() - askedAt < LAST_PING) check();
    }
  }

  // A question or a ping may have gone down with the old connection.
  function connectionChanged(_, status) {
    if (status !== "connected" || askedAt === null) return;
    ask(true);
    check();
  }
  function statusChanged(_, status) {
    wasRestarted ||= ["restarting", "autorestarting", "dead"].includes(status);
  }
  kernel.connectionStatusChanged.connect(connectionChanged);
  kernel.statusChanged.connect(statusChanged);
  function stop() {
    kernel.connectionStatusChanged.disconnect(connectionChanged);
    kernel.statusChanged.disconnect(statusChanged);
  }
  return { tick, stop };
}

function render({ model, el }) {
  // A page fetches the state of its widgets, and hears of no change until it has built them all.
  trySending(model, { built: true });

  const config = serverConfig();
  if (!config) return; // another host, such as Colab, looks after its own kernel
  const base = config.baseUrl || "/";
  if (isPlainPage()) allowShutdownBeacon(base);

  const kernel = model.widget_manager?.kernel;
  if (!kernel?.sendControlMessage) return;

  const reason = element("p");
  const back = element("button", { className: "rx-button", onclick: restore });

  async function restore() {
    const { query, binder } = model.get("view");
    const server = await askServer(base, kernel.id);
    if (server === "no server" && binder) location.assign(binder);
    else if (server === "no server") reason.textContent = explain(server);
    else if (isPlainPage()) location.reload();
    else if (model.get("page")) open(`${base}voila/render/${model.get("page")}?${query}`);
    else {
      const code = `rx.explore(link=${JSON.stringify("?" + query)})`;
      reason.textContent = `Restart the kernel, import rydexplore as rx, and run: ${code}`;
    }
  }

  function explain(server) {
    const { binder, upload } = model.get("view");
    let text = "The numbers behind this notice no longer follow the controls.";
    if (binder) text += " Binder stops a kernel after ten idle minutes.";
    else if (server === "no server") text += " The server does not answer: start it again, or check the network.";
    return upload ? `${text} Your data file must then be chosen again.` : text;
  }

  // In a notebook it gives no advice to start again, which would end the user's own calculation.
  function busyNotice() {
    const notice = element("div", { className: "rx-busy-notice", role: "status" }, reason);
    if (isPlainPage()) {
      reason.textContent = "The kernel is busy, so the plots are behind the controls. Wait, or:";
      back.textContent = "Start again with this view";
      notice.append(back);
    } else reason.textContent = "The kernel is busy, perhaps with a cell. The plots will follow when it is free.";
    return notice;
  }

  let interrupted = null; // the control that gave up the focus to the notice
  async function show(state) {
    const app = el.closest(".rx-app"), lost = state === "lost";
    const focused = document.activeElement, hadFocus = app?.contains(focused);
    if (lost) interrupted = hadFocus ? focused : null;
    app?.classList.toggle("rx-lost", lost);
    for (const part of app?.children ?? []) part.inert = lost && part !== el;
    if (lost) document.dispatchEvent(new Event("rx-lost")); // a dialog would hide the notice
    if (!lost && focused === back) interrupted?.focus({ preventScroll: true });
    if (state === "fine") return el.replaceChildren();
    if (state === "busy") return el.replaceChildren(busyNotice());
    const heading = element("h2", {}, "The explorer has lost its kernel");
    reason.textContent = explain();
    back.textContent = "Bring this view back";
    el.replaceChildren(element("div", { className: "rx-lost-notice", role: "alert" }, heading, reason, back));
    if (hadFocus) back.focus({ preventScroll: true });
    const server = await askServer(base, kernel.id);
    if (server === "no server" && app?.classList.contains("rx-lost")) reason.textContent = explain(server);
    if (server === "alive") reconnect();
  }

  // Jupyter gives up on a connection after some minutes, as when a laptop has been asleep.
  function reconnect() {
    if (kernel.connectionStatus === "disconnected" && !kernel.isDisposed) kernel.reconnect().catch(() => {});
  }

  const watcher = watch(model, kernel, show);
  let changed = false;
  const ticking = setInterval(() => {
    const app = el.closest(".rx-app");
    if (app) watcher.tick(changed || app.querySelector("[aria-busy=true], .rx-playing"));
    changed = false;
  }, 250);
  const listening = new AbortController();
  const touched = (event) => (changed ||= el.closest(".rx-app")?.contains(event.target));
  for (const kind of ["pointerup", "keydown", "change"]) {
    document.addEventListener(kind, touched, { capture: true, signal: listening.signal });
  }
  window.addEventListener("online", reconnect, { signal: listening.signal });
  return () => {
    clearInterval(ticking);
    watcher.stop();
    listening.abort();
  };
}

export default { render };
