// Reads a clip, whose format clip.py describes.

/** @import { Packed } from "./packing.js" */
/** @import { Shape } from "./shapes.js" */
import { unpack } from "./packing.js";
import { lastUpTo } from "./search.js";

/**
 * @typedef {"home" | "away"} Side
 * @typedef {{x: number, y: number}} Point
 * @typedef {Point & {theta: number}} Pose
 * @typedef {{name: string, side: Side, number: number, label: string}} Who
 * @typedef {{time: number, side: Side | null, mark: string, clock: string, text: string}} Report
 * @typedef {Pose & {positionSd: number, headingSd: number, ball: Point | null}} Belief
 *
 * @typedef {object} Activity
 * @property {number} pan
 * @property {number} tilt
 * @property {string} role
 * @property {string} look
 * @property {string} doing
 * @property {number} since  when its motion began
 * @property {Belief | null} belief
 * @typedef {Pose & Activity} Robot
 *
 * @typedef {object} Board
 * @property {[number, number]} score
 * @property {string} clock
 * @property {string} period
 * @property {string} state
 * @property {boolean} finished
 * @property {[number, number]} keepers
 * @property {string[]} notes
 * @property {[string, string, string][]} calls  words, their colour and their plate's
 * @property {([string, string] | null)[]} off  for each robot: why, and for how long
 * @property {Shape[]} zone
 * @property {Shape[]} referee
 *
 * @typedef {{time: number, ball: Point, robots: Robot[], board: Board}} Sample
 */

const SHARED_COLUMNS = 3;

export class Clip {
  /** @param {Packed} packed */
  static async read(packed) {
    return new Clip(...(await unpack("CLP", packed)));
  }

  /**
   * @param {any} described
   * @param {Uint8Array} planes
   */
  constructor(described, planes) {
    /** @type {[string, string]} */
    this.teams = described.teams;
    /** @type {Who[]} */
    this.players = described.players.map((/** @type {any[]} */ [name, side, number, label]) => {
      return { name, side, number, label };
    });
    /** @type {Report[]} */
    this.events = described.events.map((/** @type {any[]} */ [time, side, mark, clock, text]) => {
      return { time, side, mark, clock, text };
    });
    /** @type {number} */
    this.count = described.count;
    /** @type {number[]} */
    this.units = described.units;
    /** @type {[number, string, number, string, string, number][][]} */
    this.states = described.states;
    /** @type {[number, Board][]} */
    this.boards = described.boards;
    for (let n = 1; n < this.boards.length; n++) {
      this.boards[n][1] = { ...this.boards[n - 1][1], ...this.boards[n][1] };
    }
    this.table = summed(planes, this.count, described.order);
  }

  /** @param {number} index */
  time(index) {
    return this.table[index] / this.units[0];
  }

  /**
   * @param {number} index
   * @returns {Sample}
   */
  sample(index) {
    const { table, count, units, players } = this;
    const robots = this.states.map((states, robot) => {
      const [x, y, theta, pan, tilt, ...believed] = units.slice(2).map((unit, field) => {
        return table[(SHARED_COLUMNS + field * players.length + robot) * count + index] / unit;
      });
      const [, role, believes, look, doing, since] = runAt(states, index);
      const belief = believes ? beliefOf(believed, believes > 1) : null;
      return { x, y, theta, pan, tilt, role, look, doing, since, belief };
    });
    const ball = { x: table[count + index] / units[1], y: table[2 * count + index] / units[1] };
    return { time: this.time(index), ball, robots, board: runAt(this.boards, index)[1] };
  }
}

/**
 * @param {number[]} values
 * @param {boolean} hasBall
 * @returns {Belief}
 */
function beliefOf([x, y, theta, positionSd, headingSd, ballX, ballY], hasBall) {
  return { x, y, theta, positionSd, headingSd, ball: hasBall ? { x: ballX, y: ballY } : null };
}

/**
 * @template {[number, ...unknown[]]} T
 * @param {T[]} runs
 * @param {number} index
 */
function runAt(runs, index) {
  return runs[lastUpTo(runs.length, (n) => runs[n][0], index)];
}

/**
 * @param {Uint8Array} planes
 * @param {number} count  of samples in a column
 * @param {number} order  of the differences
 */
function summed(planes, count, order) {
  const size = planes.length / 4;
  const table = new Int32Array(size);
  for (let n = 0; n < size; n++) {
    const folded =
      planes[n] | (planes[size + n] << 8) | (planes[2 * size + n] << 16) | (planes[3 * size + n] << 24);
    table[n] = (folded >>> 1) ^ -(folded & 1);
  }
  for (let pass = 0; pass < order; pass++) {
    for (let start = 0; start < size; start += count) {
      for (let n = start + 1; n < start + count; n++) table[n] += table[n - 1];
    }
  }
  return table;
}
