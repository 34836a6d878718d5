// Beside the field: the choice of a robot, and what that robot believes, sees and decides.

/** @import { Robot, Who } from "./clip.js" */
/** @import { Mind, Pairs, Photo } from "./minds.js" */
/** @import { Moment } from "./reel.js" */
import { button, element, fill, setText } from "./dom.js";
import { distance, wrap } from "./reel.js";

export class Roster {
  #buttons;

  /**
   * @param {Who[]} players
   * @param {(index: number) => void} toggle
   */
  constructor(players, toggle) {
    this.#buttons = players.map(({ label, number, side }, index) => {
      return button(label, String(number), () => toggle(index), side);
    });
    const rows = ["home", "away"].map((side) => {
      return element("div", {}, ...this.#buttons.filter((_, n) => players[n].side === side));
    });
    this.element = element("section", { class: "card roster", "aria-label": "Choose a robot" }, ...rows);
  }

  /**
   * @param {Moment} moment
   * @param {number | null} chosen
   */
  show({ board }, chosen) {
    this.#buttons.forEach((each, index) => {
      each.ariaPressed = String(index === chosen);
      each.classList.toggle("off", Boolean(board.off[index]));
    });
  }
}

export class Inspector {
  #name = element("b");
  #role = element("span", { class: "role" });
  #belief = element("dl");
  #hint = element("p", { class: "hint" });
  #photos = element("div", { class: "photos" });
  #trace = element("div", { class: "trace" });
  #rest = element("div");
  #legend = element("p", { class: "legend" });
  #hasTruth;

  /**
   * @param {() => void} close
   * @param {boolean} hasTruth  False for a real robot, whose errors nobody knows.
   * @param {[string, string, string][]} legend  a mark on the field, its colour and its meaning
   */
  constructor(close, hasTruth, legend) {
    for (const [mark, colour, meaning] of legend) {
      const sample = element("b", {}, mark);
      sample.style.color = colour;
      this.#legend.append(element("span", {}, sample, ` ${meaning}`));
    }
    this.#hasTruth = hasTruth;
    this.element = element(
      "section",
      { "aria-label": "The chosen robot" },
      element("h2", {}, this.#name, this.#role, button("Close (Esc)", "×", close, "small")),
      element(
        "div",
        { class: "rows" },
        this.#photos,
        this.#belief,
        this.#hint,
        this.#trace,
        this.#rest,
        this.#legend,
      ),
    );
  }

  /**
   * @param {Who} who
   * @param {number} index
   * @param {Moment} moment
   * @param {Mind | null | undefined} mind
   * @param {string} missing  why there may be no mind
   */
  show(who, index, moment, mind, missing) {
    const [robot, off] = [moment.robots[index], moment.board.off[index]];
    this.element.className = `card inspector ${who.side}`;
    setText(this.#name, who.label);
    setText(this.#role, off ? `off: ${off[0]}` : robot.role);
    fill(this.#belief, this.#facts(robot, moment), terms);
    if (mind === undefined) return; // It is a moment away, and the panel would flicker.
    this.#legend.hidden = !mind?.shapes;
    setText(this.#hint, mind ? "" : missing);
    this.#showPhotos(mind?.glance?.photos ?? [], mind?.glance?.time ?? 0);
    fill(this.#trace, mind?.trace ?? [], (trace) => titled("Trace", trace.map(traceStep)));
    fill(this.#rest, { values: mind?.values, seen: mind?.seen, heard: mind?.heard }, (it) => [
      ...titled("Values", it.values ? [element("dl", {}, ...terms(it.values))] : []),
      ...titled("Sees", it.seen ? [element("dl", {}, ...terms(it.seen))] : []),
      ...titled("Has heard", it.heard?.map((words) => element("p", {}, words)) ?? []),
    ]);
  }

  /**
   * @param {Robot} robot
   * @param {Moment} moment
   * @returns {Pairs}
   */
  #facts(robot, moment) {
    const { belief } = robot;
    if (!belief) return [["Belief", "none given"]];
    const { ball } = belief;
    /** @type {Pairs} */
    const errors = [
      [
        "Pose error",
        `${metres(distance(robot, belief))}, ${degrees(Math.abs(wrap(robot.theta - belief.theta)))}`,
      ],
      ["Ball error", ball ? metres(distance(ball, moment.ball)) : "–"],
    ];
    return [
      ["↗ Believed pose", `${belief.x.toFixed(2)}, ${metres(belief.y)}, ${degrees(wrap(belief.theta))}`],
      ["○ Believed ball", ball ? `${ball.x.toFixed(2)}, ${metres(ball.y)}` : "unknown"],
      ["Its doubt", `± ${metres(belief.positionSd)}, ± ${degrees(belief.headingSd)}`],
      ...(this.#hasTruth ? errors : []),
    ];
  }

  /**
   * An image keeps its element, so that the old one shows until the new one is decoded.
   * @param {Photo[]} photos
   * @param {number} time
   */
  #showPhotos(photos, time) {
    fill(this.#photos, photos.length, () =>
      photos.map(() => element("figure", {}, element("img", { alt: "Its camera's image" }), element("div"))),
    );
    photos.forEach(({ jpeg, size, boxes }, n) => {
      const figure = this.#photos.children[n];
      const [image, source] = [figure.children[0], `data:image/jpeg;base64,${jpeg}`];
      if (image.getAttribute("src") !== source) {
        Object.assign(image, { src: source, width: size[0], height: size[1] });
      }
      fill(figure.children[1], [boxes, time], () => [
        ...boxes.map(([label, ...edges], number) => {
          const [left, top, right, bottom] = edges.map((edge, side) => (100 * edge) / size[side % 2]);
          const covered = boxes
            .slice(0, number)
            .some(
              ([, x, y]) => Math.abs(x - edges[0]) < size[0] / 4 && Math.abs(y - edges[1]) < size[1] / 20,
            );
          const box = element("span", { class: "box", title: label }, covered ? "" : label);
          box.style.inset = `${top}% ${100 - right}% ${100 - bottom}% ${left}%`;
          return box;
        }),
        element("time", {}, `${time.toFixed(2)} s`),
      ]);
    });
  }
}

/** Every robot's innermost skill, and its reason. */
export class Traces {
  #rows = element("div", { class: "rows" });
  element = element("section", { class: "card traces" }, element("h2", {}, "Traces"), this.#rows);

  /**
   * @param {Who[]} players
   * @param {(Mind | null | undefined)[]} minds
   * @param {string} missing
   */
  show(players, minds, missing) {
    if (minds.includes(undefined)) return;
    const steps = minds.map((mind) => mind?.trace.at(-1)?.slice(1, 3).join(": "));
    fill(this.#rows, steps, () => {
      const rows = players.flatMap(({ label, side }, n) => {
        return steps[n] ? [element("p", { class: side }, element("b", {}, label), ` ${steps[n]}`)] : [];
      });
      return rows.length ? rows : [element("p", { class: "hint" }, missing)];
    });
  }
}

/** @param {number} value */
function metres(value) {
  return `${value.toFixed(2)} m`;
}

/** @param {number} angle */
function degrees(angle) {
  return `${Math.round((angle * 180) / Math.PI)}°`;
}

/** @param {Pairs} pairs */
function terms(pairs) {
  return pairs.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]);
}

/**
 * @param {string} title
 * @param {Node[]} content
 */
function titled(title, content) {
  return content.length ? [element("h3", {}, title), ...content] : [];
}

/** @param {Mind["trace"][number]} step */
function traceStep([depth, skill, why, variables]) {
  const values = variables.map(([name, value]) => `${name} = ${value}`).join(", ");
  const row = element("p", {}, element("b", {}, skill), ` ${why}`, element("small", {}, values));
  row.style.marginLeft = `${0.7 * depth}em`;
  return row;
}
