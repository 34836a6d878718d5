// The buttons below the field, the keys, and the list of them.

/** @import { Show } from "./show.js" */
import { button, element, fill, icon, setText } from "./dom.js";

const JUMP = 5; // s
const PLAY = "M8 5v14l11-7z";
const PAUSE = "M6 5h4v14H6zm8 0h4v14h-4z";

/** @type {Record<string, (show: Show) => void>} By key, in lower case. */
const KEYS = {
  " ": ({ clock }) => clock.toggle(),
  n: ({ clock }) => clock.step(1),
  p: ({ clock }) => clock.step(-1),
  arrowleft: ({ clock }) => clock.seek(clock.time - JUMP),
  arrowright: ({ clock }) => clock.seek(clock.time + JUMP),
  pageup: ({ clock }) => clock.jump(-1),
  pagedown: ({ clock }) => clock.jump(1),
  home: ({ clock }) => clock.seek(-Infinity),
  end: ({ clock }) => {
    clock.seek(Infinity);
    if (clock.live) clock.follow();
  },
  arrowup: ({ clock }) => clock.changeSpeed(1),
  arrowdown: ({ clock }) => clock.changeSpeed(-1),
  v: (show) => show.toggleOverlay("cones"),
  b: (show) => show.toggleOverlay("beliefs"),
  t: (show) => show.toggleOverlay("traces"),
  i: (show) => show.choose(show.chosen === null ? show.lastChosen : null),
  h: ({ controls }) => controls.help.toggleAttribute("hidden"),
};
/** @type {Record<string, string>} */
const SAME_AS = {
  "[": "pageup",
  "]": "pagedown",
  "+": "arrowup",
  "=": "arrowup",
  "-": "arrowdown",
  f1: "h",
  "?": "h",
};
const TOGGLES = [" ", "v", "b", "t", "i", "h"];
const MEANINGS = [
  ["Space", "play or pause"],
  ["N  P", "next or previous tick"],
  ["←  →", `seek ${JUMP} s`],
  ["PgUp  PgDn", "previous or next event"],
  ["Home  End", "go to either end"],
  ["↑  ↓", "speed"],
  ["V", "view cones"],
  ["B", "beliefs"],
  ["T", "traces"],
  ["I", "inspect a robot"],
  ["Tab", "on the field: the next robot"],
  ["Esc", "close this, or the robot"],
  ["H", "these keys"],
];

export class Controls {
  #speed = element("output", { "aria-label": "Speed" });
  #show;
  #play;
  #live;
  #overlays;

  /** @param {Show} show */
  constructor(show) {
    this.#show = show;
    const key = (
      /** @type {string} */ name,
      /** @type {string} */ title,
      /** @type {Node | string} */ face,
    ) => button(title, face, () => this.#run(name));
    this.#play = key(" ", "Play or pause (Space)", "");
    this.#play.className = "play";
    this.#live = key("end", "Follow the live match (End)", "Live");
    this.#live.className = "live";
    this.#overlays = {
      cones: key("v", "View cones (V)", "Cones"),
      beliefs: key("b", "Beliefs (B)", "Beliefs"),
      traces: key("t", "Traces (T)", "Traces"),
    };
    const keys = key("h", "Keys (H)", "Keys");
    keys.className = "keys";
    this.element = element(
      "div",
      { class: "controls" },
      element(
        "div",
        {},
        key("pageup", "Previous event (PgUp)", icon("M6 6h2v12H6zm3.5 6 8.5 6V6z")),
        key("p", "Previous tick (P)", icon("m15.4 7.4-1.4-1.4-6 6 6 6 1.4-1.4-4.6-4.6z")),
        this.#play,
        key("n", "Next tick (N)", icon("M10 6 8.6 7.4l4.6 4.6-4.6 4.6L10 18l6-6z")),
        key("pagedown", "Next event (PgDn)", icon("m6 18 8.5-6L6 6zM16 6v12h2V6z")),
      ),
      element("div", {}, key("arrowdown", "Slower (↓)", "−"), this.#speed, key("arrowup", "Faster (↑)", "+")),
      element("div", { class: "toggles" }, this.#live, ...Object.values(this.#overlays), keys),
    );
    const rows = MEANINGS.flatMap(([caps, meaning]) => [
      element("dt", {}, ...caps.split("  ").map((cap) => element("kbd", {}, cap))),
      element("dd", {}, meaning),
    ]);
    this.help = element(
      "div",
      { class: "help", hidden: "" },
      element("dl", { "aria-label": "Keys" }, ...rows),
    );
    this.help.addEventListener("click", () => this.#run("h"));
  }

  update() {
    const { clock, overlays } = this.#show;
    fill(this.#play, clock.playing, (playing) => [icon(playing ? PAUSE : PLAY)]);
    setText(this.#speed, `${clock.speed}×`);
    this.#live.hidden = !clock.live;
    this.#live.ariaPressed = String(clock.following);
    for (const [name, each] of Object.entries(this.#overlays)) each.ariaPressed = String(overlays.has(name));
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const [typed, target] = [event.key.toLowerCase(), event.composedPath()[0]];
    const name = SAME_AS[typed] ?? typed;
    if (name === " " && target instanceof HTMLButtonElement) return;
    if (name === "tab" || name === "escape") {
      const onField = target instanceof HTMLCanvasElement;
      if (!(name === "tab" ? onField && this.#next(event.shiftKey) : this.#dismiss())) return;
    } else if (!Object.hasOwn(KEYS, name)) return;
    else if (!(event.repeat && TOGGLES.includes(name))) this.#run(name);
    event.preventDefault();
  }

  /** @param {string} name */
  #run(name) {
    KEYS[name](this.#show);
    this.#show.refresh();
  }

  /**
   * Beyond the last robot the focus leaves the field, as it would any other control.
   * @param {boolean} back
   */
  #next(back) {
    const show = this.#show;
    const index = (show.chosen ?? -1) + (back ? -1 : 1);
    if (index < 0 || index >= show.reel.players.length) return false;
    show.choose(index);
    return true;
  }

  #dismiss() {
    if (!this.help.hidden) this.help.hidden = true;
    else if (this.#show.chosen !== null) this.#show.choose(null);
    else return false;
    return true;
  }
}
