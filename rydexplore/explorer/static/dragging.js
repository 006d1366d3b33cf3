// Dragging a thing on a plot. It goes to the pointer as soon as that is pressed, and then follows.
// One place is on its way to the kernel at a time, so a fast drag piles none up.
function enableDragging(model, image) {
  let gesture = ""; // the name of the drag, while there is one
  let isAnswered = true;
  let waiting = []; // what to send next: at most the latest place, and then the end of the drag

  function sendNext() {
    while (isAnswered && waiting.length) {
      const message = waiting.shift();
      isAnswered = message.kind !== "drag";
      trySending(model, message);
    }
  }

  function follow(event) {
    if (!gesture) return;
    waiting = waiting.filter((message) => message.gesture !== gesture);
    waiting.push({ kind: "drag", gesture, ...placeOn(image, event) });
    sendNext();
  }

  image.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    gesture = randomHex();
    image.setPointerCapture(event.pointerId);
    follow(event);
  });
  image.addEventListener("pointermove", follow);
  image.addEventListener("lostpointercapture", () => {
    gesture = "";
    waiting.push({ kind: "drop" });
    sendNext();
  });
  model.on("msg:custom", (answer) => {
    if (answer.kind !== "dragged") return;
    isAnswered = true;
    sendNext();
  });

  // After a lost connection, no answer will come.
  return () => ([isAnswered, waiting] = [true, []]);
}
