/** @typedef {{type: string, [key: string]: any}} Message */

const shortestWait = 250;
const longestWait = 5000;

/** Signing out ends the websockets of all tabs, which must then stop showing their captures. */
function leaveIfSignedOut() {
  // The sign-in page sends away those who need no sign-in.
  fetch("/signin", { method: "HEAD", redirect: "manual" }).then((response) => response.ok && location.reload(), () => {});
}

/** A capture's websocket, which reconnects by itself. */
export class Socket {
  /** @type {WebSocket | undefined} */
  #socket;
  #capture;
  #receive;
  #retry = 0;

  /**
   * @param {string} capture
   * @param {(message: Message) => void} receive also gets "lost" each time the connection is
   */
  constructor(capture, receive) {
    this.#capture = capture;
    this.#receive = receive;
    this.#connect(shortestWait);
  }

  /** @param {number} wait how long to pause if this fails */
  #connect(wait) {
    this.#socket = new WebSocket(`${location.origin.replace("http", "ws")}/api/captures/${this.#capture}/stream?quiet=true`);
    this.#socket.onmessage = (event) => {
      wait = shortestWait;
      this.#receive(JSON.parse(event.data));
    };
    this.#socket.onclose = () => {
      this.#retry = setTimeout(() => this.#connect(Math.min(2 * wait, longestWait)), wait);
      this.#receive({ type: "lost" });
      leaveIfSignedOut();
    };
  }

  /** Listens to another capture from now on. @param {string} capture */
  moveTo(capture) {
    clearTimeout(this.#retry);
    if (this.#socket) Object.assign(this.#socket, { onmessage: null, onclose: null }).close();
    this.#capture = capture;
    this.#connect(shortestWait);
  }

  /** Asks for a frame's tree, and tells whether it could. @param {number} frame */
  ask(frame) {
    const open = this.#socket?.readyState === WebSocket.OPEN;
    if (open) this.#socket?.send(JSON.stringify({ frame, html: true }));
    return open;
  }
}
