// The script of a saved sweep. Every picture is already in the page.
const { frames, images, opening, shape } = JSON.parse(document.getElementById("data").textContent);
const [play, slider, value, readout, cards, warning, plots, aside, notes] =
  "play slider value readout cards warning plots aside notes".split(" ").map((id) => document.getElementById(id));
const STEP_MS = Math.min(400, Math.max(100, 8000 / frames.length)); // about eight seconds a round

const figures = frames[0].plots.map(({ title }) => {
  const parts = { image: element("img"), message: element("p"), legend: element("figcaption") };
  parts.explanation = element("p", { className: "explanation" });
  const stage = element("div", { className: "stage" }, parts.image, parts.message);
  aside.before(element("figure", {}, element("h2", {}, title), stage, parts.legend, parts.explanation));
  return parts;
});
plots.style.setProperty("--shape", shape.join(" / "));
aside.hidden = !frames.some((frame) => frame.aside);

function showWords(frame) {
  cards.replaceChildren(...frame.cards.map(card));
  warning.replaceChildren(frame.warning ? element("span", { className: "rx-warning" }, frame.warning) : "");
}

function show() {
  const frame = frames[slider.value];
  value.textContent = frame.label;
  slider.setAttribute("aria-valuetext", frame.label);
  showWords(frame);
  aside.innerHTML = frame.aside; // the one part that is markup; its text was escaped when it was made
  frame.plots.forEach((plot, i) => {
    const { image, message, legend, explanation } = figures[i];
    image.hidden = plot.image === null;
    if (!image.hidden) image.src = images[plot.image];
    image.alt = plot.alt;
    message.textContent = plot.message;
    message.hidden = !plot.message;
    explanation.textContent = plot.explanation;
    legend.replaceChildren(...plot.keys.map(legendEntry));
  });
  const texts = new Set([...frame.details, ...frame.plots.flatMap((plot) => plot.notes)]);
  notes.replaceChildren(...[...texts].map((text) => element("p", {}, text)));
}

// The read-out gets the height of its longest text, so that the plots under it do not jump.
function makeRoom() {
  readout.style.minHeight = "";
  const heights = frames.map((frame) => (showWords(frame), readout.offsetHeight));
  readout.style.minHeight = `${Math.max(...heights)}px`;
  show();
}

let playing = null;
function setPlaying(wanted) {
  clearInterval(playing);
  playing = wanted ? setInterval(step, STEP_MS) : null;
  play.textContent = wanted ? "Stop" : "Play";
}
function step() {
  slider.value = (Number(slider.value) + 1) % frames.length;
  show();
}
play.onclick = () => setPlaying(!playing);
slider.oninput = () => {
  setPlaying(false);
  show();
};
slider.max = frames.length - 1;
slider.value = opening;
window.onresize = makeRoom;
makeRoom();
