// Helpers for every widget. Text always goes in as text, never as markup.

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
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
