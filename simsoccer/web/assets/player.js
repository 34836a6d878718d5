// The player as other pages embed it. The docstring of simsoccer.web describes its use.

/** @import { Stretch } from "./minds.js" */
/** @import { Packed } from "./packing.js" */
/** @import { Remarks } from "./show.js" */
import { Clip } from "./clip.js";
import { element } from "./dom.js";
import { unpack } from "./packing.js";
import { Reel } from "./reel.js";
import { Show } from "./show.js";

/**
 * @typedef {object} Content
 * @property {Packed} scene
 * @property {Packed[]} clips
 * @property {Stretch[]} [minds]
 * @property {number} [time]
 * @property {string | null} [robot]
 * @property {boolean} [playing]
 * @typedef {Content & Remarks} Programme
 */

export class Player {
  /** @type {Show | null} */
  show = null;
  #root;
  #openings = 0;

  /**
   * @param {HTMLElement} host
   * @param {string} style
   */
  constructor(host, style) {
    const [own, sheet] = [element("div"), new CSSStyleSheet()];
    sheet.replaceSync(style);
    host.replaceChildren(own);
    this.#root = own.attachShadow({ mode: "open" });
    this.#root.adoptedStyleSheets = [sheet];
  }

  /**
   * Gives null if the data is bad, which it then says, or if another opening has overtaken this one.
   * @param {Programme} programme
   */
  async open(programme) {
    const opening = ++this.#openings;
    const read = await Promise.all([
      unpack("SCN", programme.scene),
      Promise.all(programme.clips.map(Clip.read)),
    ]).catch((/** @type {Error} */ error) => error);
    if (opening !== this.#openings) return null;
    if (read instanceof Error) {
      this.tell(`This match cannot be shown: ${read.message}.`);
      return null;
    }
    const [[[scene], clips], reel, focused] = [read, new Reel(), this.#root.activeElement];
    for (const clip of clips) reel.add(clip);
    this.close();
    const show = new Show(scene, reel, programme);
    for (const stretch of programme.minds ?? []) show.minds.add(stretch);
    show.clock.playing = programme.playing ?? false;
    show.seek(programme.time ?? reel.start);
    show.chooseNamed(programme.robot);
    this.show = show;
    this.#root.append(show.element);
    show.draw();
    if (focused) show.focus();
    return show;
  }

  /** @param {string} words  to stand in the match's place */
  tell(words) {
    this.close();
    this.#root.append(element("p", { class: "notice", role: "status" }, words));
  }

  close() {
    this.#openings++;
    this.show?.close();
    this.show = null;
    this.#root.replaceChildren();
  }

  focus() {
    this.show?.focus();
  }

  get drawn() {
    return this.show?.pitch.drawn ?? null;
  }
}
