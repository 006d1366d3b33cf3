// Lets a test know which of the page's messages the kernel has not finished with yet.
// A kernel says "idle" after each, and names the message in the parent header.
(() => {
  const sockets = new Map(); // for each, the ids of those messages
  window.unanswered = () => [...sockets.values()].reduce((sum, ids) => sum + ids.size, 0);

  // A binary frame starts with a count and that many offsets, as 64-bit numbers. Its parts are the
  // channel, the header, the parent header, the metadata and the content.
  function read(socket, data) {
    if (typeof data === "string") return JSON.parse(data);
    if (!socket.protocol) return {}; // the classic Notebook sends only plots and files as binary
    const offset = (i) => Number(new DataView(data).getBigUint64(8 * (i + 1), true));
    const part = (i) => JSON.parse(new TextDecoder().decode(data.slice(offset(i), offset(i + 1))));
    const header = part(1);
    return header.msg_type === "status" ? { header, parent_header: part(2), content: part(4) } : { header };
  }

  window.WebSocket = class extends WebSocket {
    constructor(url, ...more) {
      super(url, ...more);
      if (!String(url).includes("/api/kernels/")) return;
      sockets.set(this, new Set());
      this.addEventListener("close", () => sockets.delete(this));
      this.addEventListener("message", ({ data }) => {
        const { parent_header: parent, content } = read(this, data);
        if (content?.execution_state !== "idle") return;
        sockets.get(this).delete(parent.msg_id);
        window.kernelHasAnswered = true;
      });
    }

    send(data) {
      const header = sockets.has(this) && read(this, data).header;
      if (header && header.msg_type === "comm_msg") sockets.get(this).add(header.msg_id);
      window.sent = (window.sent ?? 0) + 1;
      super.send(data);
    }
  };
})();
