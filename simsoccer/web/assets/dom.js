// All of the page's elements are made here, and text only ever becomes text nodes.

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, string>} [attributes]
 * @param {(Node | string)[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/**
 * @param {string} title  what it does, for a tooltip and a screen reader
 * @param {Node | string} face
 * @param {() => void} action
 * @param {string} [classes]
 */
export function button(title, face, action, classes = "") {
  const made = element("button", { type: "button", title, "aria-label": title, class: classes }, face);
  made.addEventListener("click", action);
  return made;
}

/** @param {string} outline  an SVG path in a square of 24 */
export function icon(outline) {
  const [svg, path] = ["svg", "path"].map((tag) =>
    document.createElementNS("http://www.w3.org/2000/svg", tag),
  );
  svg.setAttribute("viewBox", "0 0 24 24");
  path.setAttribute("d", outline);
  svg.append(path);
  return svg;
}

/**
 * @param {Element} target
 * @param {string} text
 */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/** @type {WeakMap<Element, string>} */
const filledFrom = new WeakMap();

/**
 * Makes an element's children anew, unless they already show `value`.
 * @template T
 * @param {Element} target
 * @param {T} value
 * @param {(value: T) => (Node | string)[]} make
 */
export function fill(target, value, make) {
  const key = JSON.stringify(value);
  if (filledFrom.get(target) === key) return;
  filledFrom.set(target, key);
  target.replaceChildren(...make(value));
}
