// Helpers for every widget. Text always goes in as text, never as markup.

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function randomHex() {
  const bytes = [...crypto.getRandomValues(new Uint8Array(16))];
  return bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

// JupyterLab refuses to send to a kernel that it knows to be dead. The page then says so itself.
function trySending(model, message) {
  try {
    model.send(message);
  } catch {}
}

// −1 for the keys of Undo, 1 for those of Redo, and otherwise 0.
function undoDirection(event) {
  if (!(event.ctrlKey || event.metaKey) || event.altKey) return 0;
  const key = event.key.toLowerCase();
  if (key === "z") return event.shiftKey ? 1 : -1;
  return key === "y" && event.ctrlKey ? 1 : 0;
}

function saveFile(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function serverConfig() {
  const node = document.getElementById("jupyter-config-data");
  return node && JSON.parse(node.textContent);
}

// One part of the line of results.
function card({ name, text, word, tone, small }) {
  const made = element("span", { className: `rx-card rx-card-${name}` }, element("b", {}, text));
  if (word) made.append(" ", element("span", { className: `rx-word rx-${tone}` }, word));
  if (small) made.append(" ", element("small", {}, small));
  return made;
}

function swatch({ colour, dashes, width, kind }) {
  if (kind === "text") return "";
  const shape = (tag, attributes) => {
    const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    return node;
  };
  const svg = shape("svg", { viewBox: "0 0 26 12", "aria-hidden": true });
  const line = { d: "M0 6H26", stroke: colour, "stroke-width": 1.3 * width };
  line["stroke-dasharray"] = dashes.map((length) => length * Math.min(1.3 * width, 2)).join(" ");
  line.opacity = kind === "band" ? 0.3 : 1;
  const cross = { d: "M8 1L18 11M8 11L18 1", stroke: colour, "stroke-width": 2 };
  if (kind === "dots") svg.append(shape("circle", { cx: 13, cy: 6, r: 3.5, fill: colour }));
  else svg.append(shape("path", kind === "crosses" ? cross : line));
  return svg;
}

const legendEntry = (key) => element("span", {}, swatch(key), key.label);
