// Above the field: teams, score, clock and the referee's calls. Over it: a goal, or the final score.

/** @import { Moment, Reel } from "./reel.js" */
import { element, fill, setText } from "./dom.js";

const GOAL_SECONDS = 2.5;

export class Scoreboard {
  #score = element("div", { class: "score" });
  #clock = element("span", { class: "clock" });
  #period = element("span", { class: "period" });
  #state = element("span", { class: "state" });
  #notes = [element("small"), element("small")];
  calls = element("div", { class: "calls" });
  banner = element("div", { class: "banner", role: "status" });

  /** @param {[string, string]} teams */
  constructor(teams) {
    const [home, away] = ["home", "away"].map((side, n) => {
      return element(
        "div",
        { class: `team ${side}`, title: teams[n] },
        element("b", {}, teams[n]),
        this.#notes[n],
      );
    });
    this.element = element(
      "header",
      {},
      element("div", { class: "teams" }, home, this.#score, away),
      element("div", { class: "times" }, this.#period, this.#clock, this.#state),
    );
  }

  /**
   * @param {Moment} moment
   * @param {Reel} reel
   */
  show({ board, time }, reel) {
    const score = board.score.join(" : ");
    setText(this.#score, score);
    setText(this.#clock, board.clock);
    setText(this.#period, board.period);
    setText(this.#state, board.state);
    for (const [n, note] of this.#notes.entries()) setText(note, board.notes[n] ?? "");
    fill(this.calls, board.calls, (calls) =>
      calls.map(([words, color, background]) => {
        const chip = element("span", {}, words);
        Object.assign(chip.style, { color, background });
        return chip;
      }),
    );
    const goal = reel.events.slice(0, reel.past(time)).findLast((event) => event.mark === "goal");
    const fresh = goal && time - goal.time < GOAL_SECONDS;
    setText(this.banner, board.finished ? `${board.state}  ${score}` : fresh ? "Goal!" : "");
    this.banner.className = `banner ${fresh && !board.finished ? goal.side : ""}`;
  }
}
