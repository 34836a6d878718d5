/** An address rounds its time to the millisecond, so a time this much earlier means the same tick. */
export const SAME_TIME = 0.0011;

/**
 * The last index whose key is at most `value`, or -1. Keys must not fall.
 * @param {number} length
 * @param {(index: number) => number} key
 * @param {number} value
 */
export function lastUpTo(length, key, value) {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (key(middle) <= value) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export function clamp(value, low, high) {
  return Math.max(low, Math.min(value, high));
}
