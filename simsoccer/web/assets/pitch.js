// The canvas: the field from above, with +x to the right and +y up.

/** @import { Belief, Point, Pose, Robot, Side, Who } from "./clip.js" */
/** @import { Mind } from "./minds.js" */
/** @import { Moment } from "./reel.js" */
/** @import { Shape } from "./shapes.js" */
import { element } from "./dom.js";
import { clamp } from "./search.js";
import { darker, GOLD, INK, paint, TAU, WHITE } from "./shapes.js";

/**
 * @typedef {{shapes: Shape[], number: [number, number], neck: [number, number] | null}} Figure
 *
 * @typedef {object} Kit  One side's part of a scene. scene.py explains the fields.
 * @property {string} colour
 * @property {string} light
 * @property {string | null} keeper
 * @property {number} radius
 * @property {number} plate
 * @property {Shape[]} head
 * @property {Record<string, {seconds: number, figures: Figure[]}>} looks
 * @property {[number, number]} tilts
 * @property {number} neck
 * @property {Shape[][]} views
 *
 * @typedef {object} Scene
 * @property {string} league
 * @property {[number, number]} size
 * @property {[number, number]} carpet
 * @property {Shape[]} field
 * @property {number} ball_radius
 * @property {Shape[]} ball
 * @property {Record<Side, Kit>} teams
 *
 * @typedef {{chosen: number | null, mind: Mind | null | undefined, overlays: Set<string>}} Attention
 * @typedef {Point & {theta?: number, pixel: [number, number]}} Placed
 * @typedef {{time: number, bodies: Record<string, Placed>, belief: Belief | null}} Drawn
 * @typedef {{words: string, x: number, y: number, colour: string, size: number}} Label
 */

const SMALLEST_ROBOT = 9; // pixels of radius, and likewise:
const SMALLEST_PLATE = 6;
const SMALLEST_BALL = 4.5;
const FINGER = 24;
const WIDEST_DOUBT = 3; // m
const ROOMY = 55; // pixels a metre, from which every robot has its captions
const BELIEVED_BALL = "#ffa050";

export class Pitch {
  canvas = element("canvas", {
    tabindex: "0",
    role: "application",
    "aria-label": "The field. Space plays, Tab chooses a robot, and H lists the keys.",
  });
  /** @type {Drawn | null} */
  drawn = null;
  #context = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
  #backdrop = element("canvas");
  #scene;
  #players;
  #scale = 1; // CSS pixels a metre
  #density = 1;
  /** @type {Label[]} */
  #labels = [];

  /**
   * @param {Scene} scene
   * @param {Who[]} players
   */
  constructor(scene, players) {
    this.#scene = scene;
    this.#players = players;
    this.#backdrop.width = 0;
    this.canvas.style.aspectRatio = scene.size.join("/");
  }

  /**
   * The robot nearest to a click, if one is near.
   * @param {MouseEvent} event
   */
  robotAt({ offsetX, offsetY }) {
    let [nearest, least] = [/** @type {number | null} */ (null), Infinity];
    this.#players.forEach(({ name, side }, index) => {
      const [x, y] = this.drawn?.bodies[name].pixel ?? [Infinity, 0];
      const away = Math.hypot(x - offsetX, y - offsetY);
      const reach = Math.max(FINGER, 1.3 * this.#scene.teams[side].radius * this.#scale);
      if (away < Math.min(least, reach)) [nearest, least] = [index, away];
    });
    return nearest;
  }

  /**
   * @param {Moment} moment
   * @param {Attention} attention
   */
  draw(moment, { chosen, mind, overlays }) {
    if (!this.#fit()) return;
    const context = this.#context;
    const { board, robots } = moment;
    context.resetTransform();
    context.clearRect(0, 0, this.canvas.width, this.canvas.height);
    context.drawImage(this.#backdrop, 0, 0);
    this.#inMetres(context);
    this.#labels = [];
    const shown = (/** @type {string} */ overlay, /** @type {number} */ index) =>
      index === chosen || (overlays.has(overlay) && !board.off[index]);

    context.save();
    const [length, width] = this.#scene.carpet;
    context.beginPath();
    context.rect(-length / 2, -width / 2, length, width);
    context.clip();
    this.#paint(board.zone);
    robots.forEach((robot, index) => {
      if (shown("cones", index) && !isDown(robot)) this.#view(robot, this.#kit(index));
    });
    context.restore();
    this.#paint(board.referee);
    this.#particles(mind?.glance?.particles ?? []);

    /** @type {Drawn} */
    const drawn = { time: moment.time, bodies: {}, belief: chosen === null ? null : robots[chosen].belief };
    this.#players.forEach(({ name }, index) => {
      drawn.bodies[name] = this.#robot(moment, index, index === chosen);
    });
    this.#paint(mind?.shapes ?? []);
    robots.forEach((robot, index) => {
      if (robot.belief && shown("beliefs", index)) this.#belief(robot, robot.belief, index, index === chosen);
    });
    drawn.bodies.ball = this.#ball(moment.ball);
    this.#write(drawn.bodies.ball.pixel);
    this.drawn = drawn;
  }

  /** Follows the element's size. False while it has none. */
  #fit() {
    const { canvas } = this;
    this.#density = window.devicePixelRatio;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => {
      return Math.round(side * this.#density);
    });
    if (!width || !height) return false;
    if (this.#backdrop.width !== width || this.#backdrop.height !== height) {
      canvas.width = this.#backdrop.width = width;
      canvas.height = this.#backdrop.height = height;
      const { size, field } = this.#scene;
      this.#scale = Math.min(width / size[0], height / size[1]) / this.#density;
      const context = /** @type {CanvasRenderingContext2D} */ (this.#backdrop.getContext("2d"));
      this.#inMetres(context);
      paint(context, field, {
        pixel: 1 / this.#scale,
        write: (words, x, y) => {
          context.save();
          context.translate(x, y);
          context.scale(1 / this.#scale, -1 / this.#scale);
          Object.assign(context, { font: "10px system-ui, sans-serif", textAlign: "center" });
          context.fillText(words, 0, 3);
          context.restore();
        },
      });
    }
    return true;
  }

  /** @param {CanvasRenderingContext2D} context */
  #inMetres(context) {
    const scale = this.#scale * this.#density;
    context.setTransform(scale, 0, 0, -scale, this.canvas.width / 2, this.canvas.height / 2);
  }

  /**
   * The CSS pixel of a point in the context's present frame.
   * @returns {[number, number]}
   */
  #pixel(x = 0, y = 0) {
    const point = this.#context.getTransform().transformPoint({ x, y });
    return [point.x / this.#density, point.y / this.#density];
  }

  /** @param {number} index */
  #kit(index) {
    return this.#scene.teams[this.#players[index].side];
  }

  /**
   * @param {Shape[]} shapes
   * @param {Record<string, string>} [colours]
   */
  #paint(shapes, colours) {
    paint(this.#context, shapes, {
      pixel: 1 / this.#scale,
      colours,
      write: (words, x, y, colour) => this.#label(words, this.#pixel(x, y), -10, colour),
    });
  }

  /**
   * @template T
   * @param {Pose} pose
   * @param {() => T} draw
   */
  #at({ x, y, theta }, draw) {
    this.#context.save();
    this.#context.translate(x, y);
    this.#context.rotate(theta);
    const result = draw();
    this.#context.restore();
    return result;
  }

  /**
   * @param {Robot} robot
   * @param {Kit} kit
   */
  #view(robot, { tilts, views, neck }) {
    const view = views[clamp(Math.round((robot.tilt - tilts[0]) / tilts[1]), 0, views.length - 1)];
    this.#at(robot, () => this.#at({ x: neck, y: 0, theta: robot.pan }, () => this.#paint(view)));
  }

  /** @param {number[]} places  x and y of each */
  #particles(places) {
    const size = 2 / this.#scale;
    this.#context.fillStyle = "#fff096";
    for (let n = 0; n < places.length; n += 2) {
      this.#context.fillRect(places[n] - size / 2, places[n + 1] - size / 2, size, size);
    }
  }

  /**
   * @param {Moment} moment
   * @param {number} index
   * @param {boolean} chosen
   * @returns {Placed}
   */
  #robot(moment, index, chosen) {
    const [context, kit, robot] = [this.#context, this.#kit(index), moment.robots[index]];
    const [{ side, number }, off] = [this.#players[index], moment.board.off[index]];
    const keeper = number === moment.board.keepers[side === "home" ? 0 : 1] && kit.keeper;
    const colours = { jersey: keeper || kit.colour, shade: darker(keeper || kit.colour, 0.18) };
    const figure = figureOf(kit, robot, moment.time, moment.walking[index], index);
    const grown = Math.max(1, SMALLEST_ROBOT / (kit.radius * this.#scale));
    const radius = kit.radius * grown * this.#scale;
    return this.#at(robot, () => {
      const pixel = this.#pixel();
      context.scale(grown, grown);
      const metres = 1 / (this.#scale * grown);
      this.#paint([["disc", "#00000028", 0, 0, kit.radius, 0]]);
      if (chosen || off) {
        this.#paint([
          ["disc", chosen ? GOLD : "#bec6d2", 0, 0, 1.55 * kit.radius, (chosen ? 2.5 : 1.2) * metres],
        ]);
      }
      context.globalAlpha = off ? 0.6 : 1;
      this.#paint(figure.shapes, colours);
      if (figure.neck) {
        const [x, y] = figure.neck;
        this.#at({ x, y, theta: robot.pan }, () => this.#paint(kit.head, colours));
      }
      const plate = Math.max(kit.plate, SMALLEST_PLATE * metres);
      this.#paint([
        ["disc", INK, ...figure.number, plate + 0.8 * metres, 0],
        ["disc", colours.jersey, ...figure.number, plate, 0],
      ]);
      const [x, y] = this.#pixel(...figure.number);
      this.#inPixels((1.6 * plate) / metres, 700);
      context.fillStyle = keeper ? INK : WHITE;
      context.fillText(String(number), x, y + 0.5);

      const away = 1.55 * radius + 7;
      if (off) this.#label(off[1], pixel, robot.y < 0 ? -away : away, GOLD);
      else if (chosen || this.#scale >= ROOMY) {
        this.#label(robot.role, pixel, chosen ? away : away - 0.4 * radius, chosen ? GOLD : WHITE, chosen);
        this.#label(robot.doing, pixel, -away, GOLD, chosen);
      }
      return { x: robot.x, y: robot.y, theta: robot.theta, pixel };
    });
  }

  /**
   * An arrow, tied to the true robot, in a circle and a fan of one standard deviation each.
   * @param {Robot} robot
   * @param {Belief} belief
   * @param {number} index
   * @param {boolean} chosen
   */
  #belief(robot, belief, index, chosen) {
    const [context, pixel] = [this.#context, 1 / this.#scale];
    const colour = chosen ? WHITE : this.#kit(index).light;
    const doubt = clamp(belief.positionSd, 0, WIDEST_DOUBT);
    this.#paint([["line", chosen ? GOLD : colour, 0, robot.x, robot.y, belief.x, belief.y]]);
    this.#at(belief, () => {
      const [reach, spread] = [Math.max(0.34, 26 * pixel), clamp(belief.headingSd, 0, Math.PI)];
      context.fillStyle = `${colour}50`;
      context.beginPath();
      context.moveTo(0, 0);
      context.arc(0, 0, reach, -spread, spread);
      context.fill();
      this.#paint([
        ["disc", `${colour}28`, 0, 0, doubt, 0],
        ["disc", colour, 0, 0, doubt, pixel],
        ["line", colour, 0, 0, 0, reach, 0],
        [
          "polygon",
          colour,
          reach + 5 * pixel,
          0,
          reach - 4 * pixel,
          4 * pixel,
          reach - 4 * pixel,
          -4 * pixel,
        ],
        ["disc", colour, 0, 0, 2 * pixel, 0],
      ]);
    });
    if (belief.ball) {
      const { x, y } = belief.ball;
      const radius = Math.max(2 * this.#scene.ball_radius, 9 * pixel);
      this.#paint([
        ["disc", INK, x, y, radius + 0.6 * pixel, 3.4 * pixel],
        ["disc", chosen ? BELIEVED_BALL : colour, x, y, radius, 2.2 * pixel],
      ]);
      if (!chosen) this.#label(String(this.#players[index].number), this.#pixel(x, y), -17, colour);
    }
  }

  /**
   * @param {Point} ball
   * @returns {Placed}
   */
  #ball({ x, y }) {
    const radius = Math.max(this.#scene.ball_radius, SMALLEST_BALL / this.#scale);
    return this.#at({ x, y, theta: -(x + y) / (3 * radius) }, () => {
      this.#context.scale(radius, radius);
      this.#paint(this.#scene.ball);
      return { x, y, pixel: this.#pixel() };
    });
  }

  /**
   * @param {string} words
   * @param {[number, number]} pixel
   * @param {number} below  pixels
   * @param {string} colour
   * @param {boolean} first  Whether it takes its place before the others do.
   */
  #label(words, [x, y], below, colour, first = false) {
    const label = {
      words: words.slice(0, 32),
      x,
      y: y + below,
      colour,
      size: clamp(this.#scale / 8, 10, 13),
    };
    if (words) this.#labels[first ? "unshift" : "push"](label);
  }

  /**
   * A label that would cover the ball or an earlier label is left out.
   * @param {[number, number]} ball
   */
  #write(ball) {
    const context = this.#context;
    const taken = [{ x: ball[0], y: ball[1], half: SMALLEST_BALL }];
    for (const { words, x: wanted, y, colour, size } of this.#labels) {
      this.#inPixels(size, 500);
      const half = context.measureText(words).width / 2;
      if (wanted < 0 || wanted > this.canvas.clientWidth) continue;
      const x = clamp(wanted, half, this.canvas.clientWidth - half);
      if (taken.some((it) => Math.abs(it.x - x) < it.half + half && Math.abs(it.y - y) < size)) continue;
      taken.push({ x, y, half });
      context.lineWidth = 3;
      context.strokeStyle = `${INK}a0`;
      context.strokeText(words, x, y);
      context.fillStyle = colour;
      context.fillText(words, x, y);
    }
  }

  /**
   * @param {number} size
   * @param {number} weight
   */
  #inPixels(size, weight) {
    const context = this.#context;
    context.setTransform(this.#density, 0, 0, this.#density, 0, 0);
    context.font = `${weight} ${size.toFixed(1)}px system-ui, sans-serif`;
    context.textAlign = "center";
    context.textBaseline = "middle";
  }
}

/** @param {Robot} robot */
function isDown({ look }) {
  return / -?\d$/.test(look);
}

/**
 * @param {Kit} kit
 * @param {Robot} robot
 * @param {number} time
 * @param {boolean} walking
 * @param {number} index  So that no two march in step.
 */
function figureOf({ looks }, robot, time, walking, index) {
  const moving = robot.look && Object.hasOwn(looks, robot.look);
  const { seconds, figures } = looks[moving ? robot.look : walking ? "walk" : ""];
  const share = !seconds ? 0 : moving ? (time - robot.since) / seconds : (time / seconds + index / TAU) % 1;
  return figures[clamp(Math.floor(share * figures.length), 0, figures.length - 1)];
}
