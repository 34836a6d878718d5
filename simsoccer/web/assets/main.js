// What the script offers to a page.

/** @import { Programme } from "./player.js" */
/** @import { Show } from "./show.js" */
import { addressKeeper, obeyAddress } from "./address.js";
import { Feed } from "./live.js";
import { Player } from "./player.js";

/**
 * The player as a page of its own.
 * @param {Player} player
 * @param {Programme | null} programme  Without one, it follows its server.
 */
async function fillPage(player, programme) {
  const keepAddress = addressKeeper(() => player.show);
  /** @type {Feed | null} */
  let feed = null;
  let first = true;
  const opened = (/** @type {Show} */ show) => {
    document.title = `${show.teams.join(" v ")} · simsoccer`;
    show.onDrawn = () => {
      keepAddress();
      feed?.wish();
    };
    const timed = obeyAddress(show);
    const framed = window !== window.top;
    // A live match's past is still on its way, so it is not known yet what a time in the address means.
    if (feed && timed && first)
      show.clock.time = Number(new URLSearchParams(location.hash.slice(1)).get("t"));
    else if (feed) show.clock.follow();
    else if (!timed) show.clock.playing = !framed && !matchMedia("(prefers-reduced-motion)").matches;
    first = false;
    show.draw();
    if (!framed) show.focus();
  };
  addEventListener("keydown", (event) => {
    if (event.target === document.body) player.show?.controls.press(event);
  });
  if (!programme) feed = new Feed(player, opened);
  const show = programme && (await player.open(programme));
  if (show) opened(show);
}

/** @param {string} style  the text of player.css */
export function library(style) {
  return {
    /** @type {Player | null} That of a page of its own. */
    player: null,

    /** @param {HTMLElement} host */
    mount: (host) => new Player(host, style),

    /**
     * @param {HTMLElement} host
     * @param {Programme | null} programme
     */
    page(host, programme) {
      const player = new Player(host, style);
      Object.assign(this, { player });
      return fillPage(player, programme);
    },
  };
}
