// Pointing at a plot, by mouse, finger or keys. A place is given as fractions from the top left.
const LEAST_DRAG = 8; // pixels that a drag must span, or it is a click
const DOUBLE_CLICK_MS = 300;
const KEY_STEP = 0.02, LONG_KEY_STEP = 0.1; // of the picture; the long one is with Shift
const ZOOMED = 0.25; // how far the key + keeps the picture, on each side of the cross
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const percent = (fraction) => `${100 * fraction}%`;
const placeOn = (image, event) => ({ x: event.offsetX / image.width, y: event.offsetY / image.height });

// Returns the label that names the point under the pointer.
function enablePointing(model, stage, image) {
  const tip = element("div", { className: "rx-tip", role: "status", hidden: true });
  const band = element("div", { className: "rx-band", hidden: true });
  const cross = element("div", { className: "rx-cross", hidden: true });
  stage.append(tip, band, cross);
  const zooms = model.get("zooms");
  const place = (event) => placeOn(image, event);
  const frame = (...corners) => zooms && model.send({ kind: "frame", corners });

  // The kernel finds the nearest point. One question is out at a time, so none pile up.
  let pointer = null, asked = null;
  function pointAt(at) {
    pointer = at;
    if (!pointer) [asked, tip.hidden] = [null, true];
    else if (!asked && !corner) model.send({ kind: "hover", ...(asked = pointer) });
  }
  model.on("msg:custom", (answer) => {
    if (answer.kind !== "hover") return;
    tip.textContent = answer.text;
    tip.hidden = !pointer || !answer.text || Boolean(corner);
    if (pointer) {
      [tip.style.left, tip.style.top] = [percent(pointer.x), percent(pointer.y)];
      tip.style.translate = `${percent(-pointer.x)} ${pointer.y > 0.3 ? "-120%" : "20px"}`;
    }
    const hasMoved = pointer !== asked;
    asked = null;
    if (hasMoved) pointAt(pointer);
  });
  image.onmousemove = (event) => pointAt(event.buttons && model.get("drags") ? null : place(event));
  image.onmouseleave = () => pointAt(null);

  // A drag zooms in, and a double click zooms out.
  let corner = null, dragged = false, clicking;
  image.onpointerdown = (event) => {
    [dragged, cross.hidden] = [false, true];
    if (!zooms || event.button) return;
    corner = place(event);
    image.setPointerCapture(event.pointerId);
  };
  image.onpointermove = (event) => {
    if (!corner) return;
    const now = place(event);
    const [width, height] = [Math.abs(now.x - corner.x), Math.abs(now.y - corner.y)];
    dragged = Math.min(width * image.width, height * image.height) >= LEAST_DRAG;
    band.hidden = !dragged;
    band.style.left = percent(Math.min(now.x, corner.x));
    band.style.top = percent(Math.min(now.y, corner.y));
    [band.style.width, band.style.height] = [percent(width), percent(height)];
  };
  image.onpointerup = (event) => {
    if (corner && dragged) frame(corner, place(event));
    image.onpointercancel();
  };
  image.onpointercancel = () => ([corner, band.hidden] = [null, true]);
  image.onclick = (event) => {
    const click = { kind: "click", ...place(event) };
    clearTimeout(clicking);
    if (dragged || model.get("drags")) return;
    if (zooms) clicking = setTimeout(() => model.send(click), DOUBLE_CLICK_MS);
    else model.send(click);
  };
  stage.ondblclick = () => {
    clearTimeout(clicking);
    frame();
  };

  // The keys move a cross, which stands in for the pointer.
  let spot = { x: 0.5, y: 0.5 };
  const moved = (dx, dy) => ({ x: clamp(spot.x + dx, 0, 1), y: clamp(spot.y + dy, 0, 1) });
  image.tabIndex = 0;
  image.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) {
      const step = event.shiftKey ? LONG_KEY_STEP : KEY_STEP;
      spot = moved(...ARROWS[event.key].map((sign) => sign * step));
      [cross.style.left, cross.style.top, cross.hidden] = [percent(spot.x), percent(spot.y), false];
      pointAt(spot);
    } else if (event.key === "Enter" && !event.shiftKey) model.send({ kind: "click", ...spot });
    else if (event.key === "+") frame(moved(-ZOOMED, -ZOOMED), moved(ZOOMED, ZOOMED));
    else if (event.key === "-") frame();
    else return;
    event.preventDefault();
  };
  image.onblur = () => {
    cross.hidden = true;
    pointAt(null);
  };
  return tip;
}
