// Each figure on the front page says how tall it is.
const MARGIN = 8; // pixels, for the border of its frame

addEventListener("message", ({ source, data }) => {
  for (const frame of document.querySelectorAll("iframe.figure")) {
    if (frame.contentWindow === source) frame.style.height = `${Number(data.height) + MARGIN}px`;
  }
});
