// A match's events, as a list and as marks on the timeline.

/** @import { Report } from "./clip.js" */
/** @import { Reel } from "./reel.js" */
import { button, element, setText } from "./dom.js";

export class EventList {
  #rows = element("div", { class: "rows" });
  #none = element("p", { class: "hint" }, "Nothing has happened.");
  #all = button("Also list passes, falls and whistles", "All", () => this.#toggle(), "small");
  element = element(
    "section",
    { class: "card events", "aria-label": "Events" },
    element("h2", {}, "Events", this.#all),
    this.#none,
    this.#rows,
  );
  #past = -1;
  #seek;

  /** @param {(time: number) => void} seek */
  constructor(seek) {
    this.#seek = seek;
    this.#all.ariaPressed = "true";
    new ResizeObserver(() => this.#scroll()).observe(this.#rows);
  }

  /**
   * @param {Reel} reel
   * @param {number} time
   */
  show(reel, time) {
    const rows = /** @type {HTMLCollectionOf<HTMLElement>} */ (this.#rows.children);
    const [past, known] = [reel.past(time), rows.length];
    for (const event of reel.events.slice(known)) this.#rows.append(this.#row(event));
    this.#none.hidden = rows.length > 0;
    if (past === this.#past && known === rows.length) return;
    this.#past = past;
    for (let n = 0; n < rows.length; n++) {
      rows[n].classList.toggle("ahead", n >= past);
      rows[n].tabIndex = n === Math.max(past - 1, 0) ? 0 : -1; // One stop for Tab. PgUp and PgDn do the rest.
    }
    this.#scroll();
  }

  #scroll() {
    if (this.#rows.matches(":hover") && matchMedia("(hover)").matches) return; // Somebody is reading it.
    const rows = /** @type {HTMLElement[]} */ ([...this.#rows.children]);
    const latest = rows.slice(0, this.#past).findLast((row) => row.offsetParent);
    this.#rows.scrollTop = (latest?.offsetTop ?? 0) - this.#rows.clientHeight / 2;
  }

  #toggle() {
    this.#all.ariaPressed = String(!this.#rows.classList.toggle("chief"));
    this.#scroll();
  }

  /** @param {Report} event */
  #row({ time, side, mark, clock, text }) {
    const row = element(
      "button",
      { type: "button", class: `${side ?? ""} ${mark || "minor"}`, title: `At ${time.toFixed(1)} s` },
      element("time", {}, clock),
      element("span", {}, text),
    );
    row.addEventListener("click", () => this.#seek(time));
    return row;
  }
}

export class Timeline {
  #marks = element("div", { class: "marks" });
  #slider = element("input", { type: "range", step: "any", "aria-label": "Seconds since the match began" });
  #now = element("output", { "aria-live": "off" });
  #end = element("span");
  element = element(
    "div",
    { class: "timeline" },
    this.#now,
    element("div", { class: "track" }, this.#marks, this.#slider),
    this.#end,
  );
  /** Whether a finger or the mouse is on it. */
  held = false;
  #marked = 0;
  #seek;

  /** @param {(time: number) => void} seek */
  constructor(seek) {
    this.#seek = seek;
    this.#slider.addEventListener("input", () => seek(this.#slider.valueAsNumber));
    for (const type of ["pointerdown", "pointerup", "pointercancel", "change", "blur"]) {
      this.#slider.addEventListener(type, () => {
        this.held = type === "pointerdown";
      });
    }
  }

  /**
   * @param {Reel} reel
   * @param {number} time
   */
  show({ start, end, events }, time) {
    if (this.#slider.max !== String(end)) {
      Object.assign(this.#slider, { min: start, max: end });
      this.#marks.style.setProperty("--start", String(start));
      this.#marks.style.setProperty("--length", String(end - start || 1));
    }
    for (const event of events.slice(this.#marked)) {
      if (!event.mark) continue;
      const title = `${event.clock} ${event.text}`.trim();
      const mark = button(title, "", () => this.#seek(event.time), `${event.mark} ${event.side ?? ""}`);
      mark.tabIndex = -1;
      mark.style.setProperty("--time", String(event.time));
      this.#marks.append(mark);
    }
    this.#marked = events.length;
    this.#slider.valueAsNumber = time;
    this.#slider.style.setProperty("--done", `${(100 * (time - start)) / (end - start || 1)}%`);
    setText(this.#now, `${time.toFixed(2)} s`);
    setText(this.#end, `${end.toFixed(0)} s`);
  }
}
