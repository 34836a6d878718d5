// The clips of one match, joined in time.

/** @import { Clip, Point, Report, Sample } from "./clip.js" */
import { clamp, lastUpTo, SAME_TIME } from "./search.js";

/** @typedef {Sample & {walking: boolean[]}} Moment */

const CARRIED = 0.5; // m between samples: a body that moves farther was put there
const WALKING = 0.03; // m/s, at the rim of a robot
const RIM = 0.15; // m

/** @param {number} angle */
export function wrap(angle) {
  return angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));
}

/**
 * @param {Point} a
 * @param {Point} b
 */
export function distance(a, b) {
  return Math.hypot(b.x - a.x, b.y - a.y);
}

export class Reel {
  /** @type {Clip[]} */
  clips = [];
  /** @type {Report[]} */
  events = [];

  /**
   * It replaces the clips that begin within it.
   * @param {Clip} clip
   */
  add(clip) {
    while (this.clips.length && this.clips[this.clips.length - 1].time(0) >= clip.time(0)) {
      this.events.length -= this.clips.pop()?.events.length ?? 0;
    }
    this.clips.push(clip);
    for (const event of clip.events) this.events.push(event);
  }

  get players() {
    return this.clips[0].players;
  }

  get start() {
    return this.clips[0].time(0);
  }

  get end() {
    const last = this.clips[this.clips.length - 1];
    return last.time(last.count - 1);
  }

  /**
   * The time of the sample that shows at `time`, or of the one after or before it.
   * @param {number} time
   * @param {-1 | 0 | 1} step
   */
  sampleTime(time, step = 0) {
    const [clip, index] = this.#find(time, step);
    return clip.time(index);
  }

  /**
   * @param {number} time
   * @param {boolean} smooth  Whether bodies are part of the way to the next sample.
   * @returns {Moment}
   */
  at(time, smooth) {
    const [now, next] = [this.#find(time, 0), this.#find(time, 1)].map(([clip, n]) => clip.sample(n));
    const seconds = next.time - now.time;
    const walking = now.robots.map((robot, n) => {
      const moved =
        distance(robot, next.robots[n]) + RIM * Math.abs(wrap(next.robots[n].theta - robot.theta));
      return moved > WALKING * seconds;
    });
    if (smooth && seconds > 0) {
      const share = clamp((time - now.time) / seconds, 0, 1);
      now.time += share * seconds;
      glide(now.ball, next.ball, share);
      now.robots.forEach((robot, n) => {
        if (glide(robot, next.robots[n], share)) {
          robot.theta += share * wrap(next.robots[n].theta - robot.theta);
          robot.pan += share * (next.robots[n].pan - robot.pan);
        }
      });
    }
    return { ...now, walking };
  }

  /**
   * How many events have happened by `time`.
   * @param {number} time
   */
  past(time) {
    return lastUpTo(this.events.length, (n) => this.events[n].time, time + SAME_TIME) + 1;
  }

  /**
   * @param {number} time
   * @param {-1 | 0 | 1} step
   * @returns {[Clip, number]}
   */
  #find(time, step) {
    const { clips } = this;
    const number = Math.max(
      lastUpTo(clips.length, (n) => clips[n].time(0), time + SAME_TIME),
      0,
    );
    const clip = clips[number];
    const index =
      Math.max(
        lastUpTo(clip.count, (n) => clip.time(n), time + SAME_TIME),
        0,
      ) + step;
    if (index < 0 && number > 0) return [clips[number - 1], clips[number - 1].count - 1];
    if (index === clip.count && number + 1 < clips.length) return [clips[number + 1], 0];
    return [clip, clamp(index, 0, clip.count - 1)];
  }
}

/**
 * @param {Point} body
 * @param {Point} next
 * @param {number} share
 */
function glide(body, next, share) {
  if (distance(body, next) > CARRIED) return false;
  body.x += share * (next.x - body.x);
  body.y += share * (next.y - body.y);
  return true;
}
