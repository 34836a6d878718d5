// What robots sensed and decided, as minds.py describes it. A stretch is unpacked only when it is looked at.

/** @import { Packed } from "./packing.js" */
/** @import { Shape } from "./shapes.js" */
import { unpack } from "./packing.js";
import { lastUpTo, SAME_TIME } from "./search.js";

/**
 * @typedef {[string, string][]} Pairs
 * @typedef {{jpeg: string, size: [number, number], boxes: [string, number, number, number, number][]}} Photo
 * @typedef {{time: number, particles: number[], photos: Photo[]}} Glance
 *
 * @typedef {object} Mind
 * @property {number} time
 * @property {[number, string, string, Pairs][]} trace  depth, skill, reason and variables
 * @property {Pairs} [values]
 * @property {Pairs} [seen]
 * @property {string[]} [heard]
 * @property {Shape[]} [shapes]
 * @property {Glance} [glance]
 *
 * @typedef {object} Stretch
 * @property {number} robot
 * @property {number} start
 * @property {number} end
 * @property {Packed} [data]
 * @property {string} [url]  where to get the data, on the page's own server
 */

const MOST_UNPACKED = 64;
const MOST_STRETCHES = 6000; // for a robot: ten minutes of a live match
const FRESH = 0.25; // s for which a mind stands in for later ticks that have none
const FRESH_GLANCE = 1.0; // s

export class Minds {
  /** @type {Map<number, Stretch[]>} */
  #stretches = new Map();
  /** @type {Map<Stretch, Mind[] | null>} Null while it is being unpacked. */
  #unpacked = new Map();
  #arrived;

  /** @param {() => void} arrived  Called when a stretch that was asked for is ready. */
  constructor(arrived) {
    this.#arrived = arrived;
  }

  /** @param {Stretch} stretch */
  add(stretch) {
    const own = this.#stretches.get(stretch.robot) ?? [];
    this.#stretches.set(stretch.robot, own);
    own.push(stretch);
    if (own.length > MOST_STRETCHES) own.shift();
  }

  /** @param {number} robot */
  has(robot) {
    return this.#stretches.has(robot);
  }

  /**
   * @param {number} robot
   * @param {number} time
   * @returns {Mind | null | undefined} Null if there is none, and undefined while it is on its way.
   */
  at(robot, time) {
    const own = this.#stretches.get(robot) ?? [];
    const number = lastUpTo(own.length, (n) => own[n].start, time + SAME_TIME);
    if (number < 0 || time > own[number].end + FRESH) return null;
    const minds = this.#open(own[number]);
    if (own[number + 1]?.start < time + 1) this.#open(own[number + 1]);
    if (!minds) return undefined;
    const index = lastUpTo(minds.length, (n) => minds[n].time, time + SAME_TIME);
    if (index < 0 || time > minds[index].time + FRESH) return null;
    const earlier = [...(this.#unpacked.get(own[number - 1]) ?? []), ...minds.slice(0, index + 1)];
    const glance = earlier.findLast((mind) => mind.glance)?.glance;
    return { ...minds[index], glance: glance && time - glance.time < FRESH_GLANCE ? glance : undefined };
  }

  /** @param {Stretch} stretch */
  #open(stretch) {
    const known = this.#unpacked.get(stretch);
    this.#unpacked.delete(stretch); // The last in the map is the most recently used.
    this.#unpacked.set(stretch, known ?? null);
    if (known === undefined) {
      for (const oldest of this.#unpacked.keys()) {
        if (this.#unpacked.size <= MOST_UNPACKED) break;
        this.#unpacked.delete(oldest);
      }
      mindsIn(stretch)
        .catch(() => []) // The server has gone.
        .then((minds) => {
          if (this.#unpacked.has(stretch)) this.#unpacked.set(stretch, minds);
          this.#arrived();
        });
    }
    return known;
  }
}

/**
 * @param {Stretch} stretch
 * @returns {Promise<Mind[]>}
 */
async function mindsIn({ data, url }) {
  const packed = data ?? new Uint8Array(await (await fetch(url ?? "")).arrayBuffer());
  return (await unpack("MND", packed))[0];
}
