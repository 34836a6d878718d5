// One match on view: its parts, what the viewer has chosen, and the loop that draws it.

/** @import { Scene } from "./pitch.js" */
/** @import { Reel } from "./reel.js" */
import { Clock } from "./clock.js";
import { Controls } from "./controls.js";
import { element, setText } from "./dom.js";
import { EventList, Timeline } from "./events.js";
import { Inspector, Roster, Traces } from "./inspector.js";
import { Minds } from "./minds.js";
import { Pitch } from "./pitch.js";
import { Scoreboard } from "./scoreboard.js";

/**
 * @typedef {object} Remarks
 * @property {[string, string]} [teams]  in place of the clips' names
 * @property {string} [note]  a line about the match
 * @property {string} [missing]  why a robot may have no trace
 * @property {[string, string, string][]} [legend]  of what a mind draws on the field
 * @property {boolean} [truth]  false if the places are only what a real robot believed
 */

export class Show {
  /** @type {number | null} */
  chosen = null;
  lastChosen = 0;
  /** @type {Set<string>} */
  overlays = new Set();
  minds = new Minds(() => this.refresh());
  /** Called after each picture. */
  onDrawn = () => {};
  #note = element("footer");
  #traces = new Traces();
  #resizing = new ResizeObserver(() => this.refresh());
  #request = 0;
  #closed = false;
  /** @type {number | null} The wall time of the last picture, in ms, while it plays. */
  #drawnAt = null;
  #missing;
  #scoreboard;
  #events;
  #timeline;
  #roster;
  #inspector;

  /**
   * @param {Scene} scene
   * @param {Reel} reel
   * @param {Remarks} remarks
   */
  constructor(scene, reel, { teams = reel.clips[0].teams, note = "", missing, truth = true, legend = [] }) {
    this.reel = reel;
    this.teams = teams;
    this.clock = new Clock(reel);
    this.pitch = new Pitch(scene, reel.players);
    this.controls = new Controls(this);
    this.#missing = missing ?? "A clip holds only beliefs and roles.";
    this.#scoreboard = new Scoreboard(teams);
    this.#events = new EventList((time) => this.seek(time));
    this.#timeline = new Timeline((time) => this.seek(time));
    this.#roster = new Roster(reel.players, (index) => this.choose(index === this.chosen ? null : index));
    this.#inspector = new Inspector(() => this.choose(null), truth, legend);
    this.say(note);

    const [{ canvas }, board] = [this.pitch, this.#scoreboard];
    const stage = element("div", { class: "stage" }, canvas, board.calls, board.banner);
    const cards = [this.#roster, this.#inspector, this.#traces, this.#events].map((card) => card.element);
    this.element = element(
      "div",
      { class: "show" },
      element("div", { class: "main" }, board.element, stage, this.#timeline.element, this.controls.element),
      element("aside", {}, ...cards, this.#note),
      this.controls.help,
    );
    for (const [side, { colour, light }] of Object.entries(scene.teams)) {
      this.element.style.setProperty(`--${side}`, colour);
      this.element.style.setProperty(`--${side}-light`, light);
    }
    canvas.addEventListener("click", (event) => this.choose(this.pitch.robotAt(event)));
    canvas.addEventListener("mousemove", (event) => {
      canvas.style.cursor = this.pitch.robotAt(event) === null ? "" : "pointer";
    });
    this.element.addEventListener("keydown", (event) => this.controls.press(event));
    this.element.addEventListener("click", (event) => {
      // After a click on a button, Space is to play, and not to press that button again.
      if (event.detail && !getSelection()?.toString()) this.focus();
    });
    this.#resizing.observe(canvas);
  }

  focus() {
    this.pitch.canvas.focus({ preventScroll: true, .../** @type {object} */ ({ focusVisible: false }) });
  }

  /** @param {string} note */
  say(note) {
    setText(this.#note, note);
  }

  /** @param {number} time */
  seek(time) {
    this.clock.seek(time);
    this.refresh();
  }

  /** @param {number | null} index */
  choose(index) {
    this.chosen = index !== null && this.reel.players[index] ? index : null;
    this.lastChosen = this.chosen ?? this.lastChosen;
    this.refresh();
  }

  /** @param {string | null | undefined} name  such as "home2" or "home.2" */
  chooseNamed(name) {
    this.choose(this.reel.players.findIndex((who) => who.name === name?.replace(".", "")));
  }

  /** @param {string} name */
  toggleOverlay(name) {
    if (!this.overlays.delete(name)) this.overlays.add(name);
  }

  /** Asks for a new picture. */
  refresh() {
    if (this.#closed) return;
    this.#request ||= requestAnimationFrame((now) => {
      this.#request = 0;
      const { clock } = this;
      if (clock.playing && !this.#timeline.held) clock.advance((now - (this.#drawnAt ?? now)) / 1000);
      this.#drawnAt = clock.playing ? now : null;
      this.draw();
      if (clock.playing) this.refresh();
    });
  }

  draw() {
    const { reel, clock, chosen, overlays, minds } = this;
    const moment = reel.at(clock.time, clock.playing);
    const mind = chosen === null ? null : minds.at(chosen, moment.time);
    this.#scoreboard.show(moment, reel);
    this.#timeline.show(reel, moment.time);
    this.controls.update();
    this.#roster.show(moment, chosen);
    this.#inspector.element.hidden = chosen === null;
    if (chosen !== null) this.#inspector.show(reel.players[chosen], chosen, moment, mind, this.#missing);
    this.#traces.element.hidden = !overlays.has("traces");
    if (overlays.has("traces")) {
      const all = reel.players.map((_, index) => minds.at(index, moment.time));
      this.#traces.show(reel.players, all, this.#missing);
    }
    this.#events.show(reel, moment.time);
    this.pitch.draw(moment, { chosen, mind, overlays });
    this.onDrawn();
  }

  close() {
    this.#closed = true;
    cancelAnimationFrame(this.#request);
    this.#resizing.disconnect();
  }
}
