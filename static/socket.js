/** @typedef {{type: string, [key: string]: any}} Message */

/** Signing out ends the websockets of all tabs, which must then stop showing their captures. */
function leaveIfSignedOut() {
  // The sign-in page sends away those who need no sign-in.
  fetch("/signin", { method: "HEAD", redirect: "manual" }).then((response) => response.ok && location.reload(), () => {});
}

/** A capture's websocket, which reconnects by itself. */
export class Socket {
  /** @type {WebSocket | undefined} */
  #socket;

  /**
   * @param {string} capture
   * @param {(message: Message) => void} receive also gets "lost" each time the connection is
   */
  constructor(capture, receive) {
    const connect = (/** @type {number} */ wait) => {
      this.#socket = new WebSocket(`${location.origin.replace("http", "ws")}/api/captures/${capture}/stream?quiet=true`);
      this.#socket.onmessage = (event) => {
        wait = 250;
        receive(JSON.parse(event.data));
      };
      this.#socket.onclose = () => {
        receive({ type: "lost" });
        leaveIfSignedOut();
        setTimeout(connect, wait, Math.min(2 * wait, 5000));
      };
    };
    connect(250);
  }

  /** Asks for a frame's tree, and tells whether it could. @param {number} frame */
  ask(frame) {
    const open = this.#socket?.readyState === WebSocket.OPEN;
    if (open) this.#socket?.send(JSON.stringify({ frame, html: true }));
    return open;
  }
}
