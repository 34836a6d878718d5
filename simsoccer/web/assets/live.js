// Follows the server of live.py. Text messages are JSON, and binary ones are clips.

/** @import { Player, Programme } from "./player.js" */
/** @import { Show } from "./show.js" */
import { Clip } from "./clip.js";

export class Feed {
  #socket = new WebSocket(new URL("live", location.href.replace(/^http/, "ws").split("#")[0]));
  /** @type {Programme | null} A match that has been announced, until its first clip comes. */
  #announced = null;
  #wishes = "";
  #ended = false;
  #player;
  #opened;

  /**
   * @param {Player} player
   * @param {(show: Show) => void} opened  Called for each new match.
   */
  constructor(player, opened) {
    this.#player = player;
    this.#opened = opened;
    player.tell("Waiting for the match.");
    // Unpacking takes a moment, and messages must keep their order.
    let queue = Promise.resolve();
    this.#socket.binaryType = "arraybuffer";
    this.#socket.addEventListener("message", ({ data }) => {
      queue = queue.then(() => (typeof data === "string" ? this.#hear(JSON.parse(data)) : this.#add(data)));
    });
    this.#socket.addEventListener("close", () => {
      queue = queue.then(() => this.#stop("The connection is lost. Reload the page to try again."));
    });
  }

  /** Tells the server whose mind to send. */
  wish() {
    const { show } = this.#player;
    const wishes = JSON.stringify({
      robot: show?.chosen ?? null,
      traces: show?.overlays.has("traces") ?? false,
    });
    if (wishes !== this.#wishes && this.#socket.readyState === WebSocket.OPEN) this.#socket.send(wishes);
    this.#wishes = wishes;
  }

  /** @param {any} message */
  #hear({ type, ...content }) {
    if (type === "match") this.#announced = content;
    else if (type === "minds") this.#player.show?.minds.add(content);
    else if (type === "end") this.#stop("The live match has ended. This page keeps it until you close it.");
  }

  /** @param {ArrayBuffer} data */
  async #add(data) {
    const [packed, announced] = [new Uint8Array(data), this.#announced];
    if (announced) {
      this.#announced = null;
      const show = await this.#player.open({ ...announced, clips: [packed] });
      if (!show) return;
      show.clock.live = true;
      this.#opened(show);
    } else {
      const clip = await Clip.read(packed);
      this.#player.show?.reel.add(clip);
      this.#player.show?.refresh();
    }
  }

  /** @param {string} why */
  #stop(why) {
    if (this.#ended) return;
    this.#ended = true;
    const { show } = this.#player;
    if (!show) return this.#player.tell(why);
    show.clock.live = false;
    show.say(why);
    show.refresh();
  }
}
