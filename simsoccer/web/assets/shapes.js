// Draws the shapes that shapes.py describes, on a context whose unit is the metre.

/** @typedef {[string, string, ...any[]]} Shape */

export const INK = "#0c1016";
export const WHITE = "#f4f6f8";
export const GOLD = "#ffd054";
export const TAU = 2 * Math.PI;

/**
 * @typedef {object} Brush
 * @property {number} pixel  the size of one, in the context's units
 * @property {Record<string, string>} [colours]  for "jersey" and "shade"
 * @property {(words: string, x: number, y: number, colour: string) => void} [write]
 */

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Shape[]} shapes
 * @param {Brush} brush
 */
export function paint(context, shapes, { pixel, colours, write }) {
  context.lineCap = context.lineJoin = "round";
  for (const [kind, name, ...numbers] of shapes) {
    const colour = colours?.[name] ?? name;
    context.fillStyle = context.strokeStyle = colour;
    context.beginPath();
    if (kind === "polygon") {
      follow(context, numbers, 0);
      context.fill();
    } else if (kind === "line") {
      context.lineWidth = numbers[0] || 1.5 * pixel;
      follow(context, numbers, 1);
      context.stroke();
    } else if (kind === "disc") {
      const [x, y, radius, rim] = numbers;
      context.arc(x, y, Math.max(radius - rim / 2, 0), 0, TAU);
      context.lineWidth = Math.max(rim, pixel);
      if (rim) context.stroke();
      else context.fill();
    } else if (kind === "text") {
      write?.(numbers[2], numbers[0], numbers[1], colour);
    }
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {number[]} numbers
 * @param {number} first
 */
function follow(context, numbers, first) {
  // A line of no length would not get its round ends.
  context.moveTo(numbers[first] + 1e-4, numbers[first + 1]);
  for (let n = first + 2; n < numbers.length; n += 2) context.lineTo(numbers[n], numbers[n + 1]);
}

/**
 * @param {string} colour  as #rrggbb
 * @param {number} share
 */
export function darker(colour, share) {
  const parts = [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16) * (1 - share));
  return `rgb(${parts.map(Math.round).join()})`;
}
