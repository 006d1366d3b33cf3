function render({ model, el }) {
  const input = element("input", { type: "file", title: "A file of levels, or a saved data set." });
  input.setAttribute("aria-label", "Levels or data set file");
  const chosen = element("span");
  input.onchange = async () => {
    const file = input.files[0];
    if (!file) return;
    const content = await file.slice(0, MAX_BYTES + 1).arrayBuffer();
    model.send({ name: file.name }, undefined, content.byteLength ? [content] : []);
    chosen.textContent = file.name;
    input.value = ""; // so that the same file can be chosen again after it is mended
  };
  el.append(element("label", { className: "rx-button" }, "Choose a file…", input), chosen);
  model.on("msg:custom", (message, buffers) => message.kind === "file" && saveFile(message.name, buffers[0]));
}

export default { render };
