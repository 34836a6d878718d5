// Where in the match the page is, and how that moves.

/** @import { Reel } from "./reel.js" */
import { clamp, SAME_TIME } from "./search.js";

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4, 8, 16, 64];
const JUST_NOW = 0.7; // s. While it plays, "previous" passes over an event that is this recent.
const LONGEST_FRAME = 0.5; // s. After a stall, play goes on where it was.
const CUSHION = 0.2; // s behind a live match, so that the next clip is there in time

export class Clock {
  speed = 1;
  playing = false;
  /** Whether more of the match is to come. */
  live = false;
  /** Whether it keeps to the end of a live match. */
  following = false;
  #reel;

  /** @param {Reel} reel */
  constructor(reel) {
    this.#reel = reel;
    this.time = reel.start;
  }

  /** @param {number} seconds  of wall time */
  advance(seconds) {
    const { start, end } = this.#reel;
    this.time += Math.min(seconds, LONGEST_FRAME) * this.speed;
    if (this.following && end - this.time > 3 * CUSHION) this.time = Math.max(end - CUSHION, start);
    if (this.time < end) return;
    if (!this.live) this.playing = this.following = false;
    else if (this.speed >= 1) this.follow();
    this.time = end;
  }

  follow() {
    this.following = this.playing = true;
    this.speed = 1;
  }

  toggle() {
    if (!this.playing && !this.live && this.time >= this.#reel.end) this.time = this.#reel.start;
    this.playing = !this.playing;
    this.seek(this.time);
  }

  /** @param {number} time */
  seek(time) {
    this.following = false;
    this.time = this.#reel.sampleTime(time);
  }

  /** @param {-1 | 1} direction */
  step(direction) {
    this.playing = false;
    this.seek(this.#reel.sampleTime(this.time, direction));
  }

  /**
   * To the next event, or the previous one.
   * @param {-1 | 1} direction
   */
  jump(direction) {
    const least = this.playing && direction < 0 ? JUST_NOW : SAME_TIME;
    const times = this.#reel.events
      .map(({ time }) => time)
      .filter((at) => direction * (at - this.time) > least);
    if (times.length) this.seek(times[direction > 0 ? 0 : times.length - 1]);
  }

  /** @param {-1 | 1} notches */
  changeSpeed(notches) {
    this.following = false;
    this.speed = SPEEDS[clamp(SPEEDS.indexOf(this.speed) + notches, 0, SPEEDS.length - 1)];
  }
}
