// The lists of a tournament's report, and the window in which a goal plays. listing.py writes their data.
// Only one page of a list is ever in the document, and text only ever becomes text nodes.

/**
 * @typedef {{ name: string, label: string, colour: string }} Team
 * @typedef {object} Match
 * @property {number} number
 * @property {number} home  an index of `teams`
 * @property {number} away
 * @property {number} seed
 * @property {string} status
 * @property {[number, number]} [score]
 * @property {[number, number] | null} [shootout]
 * @property {"home" | "away" | null} [winner]
 * @property {number} [faults]
 * @property {number} goals
 * @typedef {object} Goal
 * @property {Match} match
 * @property {number} count  within its match, from 1
 * @property {number} time
 * @property {number} scorer  an index of `teams`
 * @property {number} conceder
 * @property {[number, number]} score
 * @property {number[]} causes  indices of `causes`; none if the match was not analysed
 * @property {string | null} robot
 * @property {number} before  the time for commands
 */

const PAGE = 20;

/** @param {string} id */
const dataOf = (id) => JSON.parse(document.getElementById(id)?.textContent ?? "null");

const listed = dataOf("listed");
/** @type {Team[]} */
const teams = listed.teams.map((/** @type {string[]} */ [name, label, colour]) => ({ name, label, colour }));
/** @type {[string, string][]} Each one's label and meaning. */
const causes = listed.causes;
/** @type {Match[]} */
const matches = listed.matches.map((/** @type {any[]} */ row) => {
  const [number, home, away, seed, status, score, shootout, winner, faults] = row;
  return { number, home, away, seed, status, score, shootout, winner, faults, goals: 0 };
});
/** @type {Goal[]} */
const goals = listed.goals.map((/** @type {any[]} */ row) => {
  const [index, count, time, byHome, score, causes, robot, before] = row;
  const match = matches[index];
  const [scorer, conceder] = byHome ? [match.home, match.away] : [match.away, match.home];
  match.goals++;
  return { match, count, time, scorer, conceder, score, causes, robot, before };
});

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string)[]} children
 */
function make(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/**
 * @param {string} face
 * @param {() => void} action
 * @param {Record<string, string>} attributes
 */
function control(face, action, attributes = {}) {
  const made = make("button", { type: "button", ...attributes }, face);
  made.addEventListener("click", action);
  return made;
}

/** @param {number} index */
function teamName(index) {
  const { name, label, colour } = teams[index];
  return make("span", { class: "team", style: `--team:${colour}`, title: name }, make("bdi", {}, label));
}

/** @param {number[]} found */
const causeTags = (found) => found.map((at) => make("span", { title: causes[at][1] }, causes[at][0]));

/** @param {number} value */
const grouped = (value) => value.toLocaleString("en");

/** @param {[string, string][]} options  values and their words */
const choice = (options) =>
  make("select", {}, ...[["", "any"], ...options].map(([value, words]) => make("option", { value }, words)));

const teamChoice = () => choice(teams.map((team, index) => [String(index), team.label]));

/** @param {{ value: string }} field */
const numberIn = (field) => (field.value === "" ? null : Number(field.value));

/**
 * Filters above one page of rows.
 * @template T
 */
class List {
  /** @type {T[]} */
  found = [];
  #first = 0;
  #rows = make("ol", { class: "rows" });
  #count = make("span", { role: "status" });
  #back = control("Previous", () => this.turnTo(this.#first - PAGE));
  #on = control("Next", () => this.turnTo(this.#first + PAGE));

  /**
   * @param {string} noun  in the plural
   * @param {Record<string, HTMLInputElement | HTMLSelectElement>} fields  by their labels
   * @param {() => T[]} find
   * @param {(item: T) => Node} row
   */
  constructor(noun, fields, find, row) {
    this.noun = noun;
    this.fields = fields;
    this.find = find;
    this.row = row;
    const labels = Object.entries(fields).map(([words, field]) => {
      field.setAttribute("aria-label", words);
      return make("label", {}, words, field);
    });
    const clear = control("Clear", () => this.filter({}));
    const filters = make("div", { class: "filters" }, ...labels, clear);
    filters.addEventListener("input", () => this.#search());
    const pager = make("div", { class: "pager" }, this.#count, this.#back, this.#on);
    document.getElementById(`${noun}-list`)?.append(filters, pager, this.#rows);
    this.#search();
  }

  /** @param {Record<string, string | undefined>} values  by label; the other fields are cleared */
  filter(values) {
    for (const [label, field] of Object.entries(this.fields)) field.value = values[label] ?? "";
    this.#search();
  }

  /** @param {number} index  of an item in `found` */
  turnTo(index) {
    const [first, all] = [index - (index % PAGE), this.found.length];
    const shown = this.found.slice(first, first + PAGE);
    this.#first = first;
    this.#rows.replaceChildren(...shown.map((item) => make("li", {}, this.row(item))));
    const range = `${grouped(first + 1)} to ${grouped(first + shown.length)}`;
    this.#count.textContent = all ? `${range} of ${grouped(all)}` : `No such ${this.noun}.`;
    this.#back.disabled = first === 0;
    this.#on.disabled = first + PAGE >= all;
  }

  /** @param {number} index  of an item on the page that is shown */
  focus(index) {
    this.#rows.children[index - this.#first]?.querySelector("button")?.focus({ preventScroll: true });
  }

  reveal() {
    document.getElementById(this.noun)?.scrollIntoView();
    this.focus(0);
  }

  #search() {
    this.found = this.find();
    this.turnTo(0);
  }
}

/** The results folder as a shell takes it. A page that was opened from disk knows where it is. */
function resultsFolder() {
  if (location.protocol !== "file:") return ".";
  let path = ".";
  try {
    path = decodeURIComponent(location.pathname).replace(/\/[^/]*$/, "") || "/";
  } catch {
    return path; // Its name is not UTF-8.
  }
  if (location.host) return `"//${location.host}${path}"`;
  if (/^\/[A-Za-z]:/.test(path)) return `"${path.slice(1)}"`;
  return /^[\w@%+=:,./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}

/**
 * @param {string} purpose
 * @param {(string | number)[]} words
 */
function command(purpose, ...words) {
  const code = make("code", {}, ["simsoccer", ...words].join(" "));
  const copy = control(
    "Copy",
    async () => {
      getSelection()?.selectAllChildren(code);
      const copying = navigator.clipboard?.writeText(code.textContent ?? "") ?? Promise.reject();
      copy.textContent = await copying.then(
        () => "Copied",
        () => "Selected",
      );
    },
    { "aria-label": `Copy: ${purpose}` },
  );
  return make("div", { class: "command" }, make("small", {}, purpose), code, copy);
}

/** Clips are in the page, or else in a script beside it for each match. */
class Clips {
  /** @type {{ scene: string | null, clips: Record<number, string[]> }} */
  #filmed = dataOf("filmed");
  scene = this.#filmed.scene;

  /** @param {Goal} goal */
  async of({ match: { number }, count }) {
    const { clips } = this.#filmed;
    if (!clips[number]) {
      const take = (/** @type {number} */ match, /** @type {string[]} */ found) => {
        clips[match] = found;
      };
      Object.assign(globalThis, { simsoccerClips: take });
      const script = make("script", { src: `${listed.clipFolder}/${number}.js` });
      await new Promise((done) => {
        script.onload = script.onerror = done;
        document.head.append(script);
      });
      script.remove();
    }
    return clips[number]?.[count - 1];
  }
}

/** The window in which a goal plays. It steps through the goals that the list has found. */
class Theatre {
  #index = 0;
  #openings = 0;
  /** @type {Clips | undefined} */
  #clips;
  #title = make("h2", { id: "goal-title" });
  #tags = make("div", { class: "tags" });
  #place = make("small");
  #back = control("Previous", () => this.#step(-1), { title: "Previous goal (K)" });
  #on = control("Next", () => this.#step(1), { title: "Next goal (J)" });
  #stage = make("div", { class: "stage" });
  #notice = make("p", { class: "warning", role: "status" });
  #about = make("div", { class: "about" });
  #dialog = make("dialog", { "aria-labelledby": "goal-title" });
  /** @type {any} There is none if no match has clips. */
  player = Reflect.get(globalThis, "simsoccer")?.mount(this.#stage);

  /** @param {List<Goal>} list */
  constructor(list) {
    this.list = list;
    const close = control("Close", () => this.#dialog.close(), { title: "Close (Esc)" });
    const buttons = make("div", { class: "pager" }, this.#place, this.#back, this.#on, close);
    const top = make("div", { class: "top" }, make("div", {}, this.#title, this.#tags), buttons);
    this.#dialog.append(make("div", {}, top, this.#notice, this.#stage, this.#about));
    document.body.append(this.#dialog);
    this.#dialog.addEventListener("close", () => this.#closed());
    this.#dialog.addEventListener("click", (event) => event.target === this.#dialog && this.#dialog.close());
    // Before the player gets them, since it has its own use for Escape.
    this.#dialog.addEventListener("keydown", (event) => this.#press(event), { capture: true });
  }

  /** @param {Goal} goal */
  async show(goal) {
    const [opening, { match }] = [++this.#openings, goal];
    if (!this.list.found.includes(goal)) this.list.filter({});
    this.#index = this.list.found.indexOf(goal);
    this.#describe(goal);
    history.replaceState(null, "", `#goal=${match.number}.${goal.count}`);
    if (!this.#dialog.open) this.#dialog.showModal();
    this.#clips ??= new Clips();
    const { scene } = this.#clips;
    const clip = scene && goal.causes.length ? await this.#clips.of(goal) : null;
    if (opening !== this.#openings) return;
    this.#notice.hidden = Boolean(clip);
    if (clip) {
      const names = [teams[match.home].label, teams[match.away].label];
      const missing = "The first command below shows its trace.";
      await this.player.open({
        scene,
        clips: [clip],
        teams: names,
        robot: goal.robot,
        playing: true,
        missing,
      });
      this.player.focus();
    } else {
      this.player?.close();
      this.#notice.textContent = goal.causes.length
        ? `This goal's clip is not in the page. It needs the folder "${listed.clipFolder}" beside the report.`
        : "An earlier simsoccer played this match, and kept no clip. The commands below play it again.";
    }
  }

  /** @param {Goal} goal */
  #describe({ match, time, score, conceder, causes: found, robot, before }) {
    const all = this.list.found.length;
    // Without the team's colour in the report, which need not be that of its robots.
    const team = make("bdi", {}, teams[conceder].label);
    this.#title.replaceChildren(
      team,
      ` concedes the ${score.join(":")} of match ${match.number}, at ${time.toFixed(1)} s`,
    );
    this.#tags.replaceChildren(...causeTags(found));
    this.#place.textContent = `${grouped(this.#index + 1)} of ${grouped(all)}`;
    this.#back.disabled = this.#index === 0;
    this.#on.disabled = this.#index === all - 1;
    this.#notice.hidden = true;
    const moment = [resultsFolder(), "--match", match.number, "--at", before.toFixed(1)];
    const reasons = found.map((at) => make("li", {}, make("b", {}, `${causes[at][0]}. `), causes[at][1]));
    const commands = [
      command("Open the inspector just before it", "replay", ...moment, ...(robot ? ["--robot", robot] : [])),
      command("Play on from there, in many futures", "fork", ...moment, ...listed.forkOptions),
    ];
    this.#about.replaceChildren(make("ul", {}, ...reasons), make("div", {}, ...commands));
  }

  /** @param {number} by */
  #step(by) {
    const goal = this.list.found[this.#index + by];
    if (goal) this.show(goal);
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const key = event.key.toLowerCase();
    if (event.ctrlKey || event.metaKey || event.altKey || !["j", "k", "escape"].includes(key)) return;
    event.preventDefault();
    event.stopPropagation();
    if (key === "escape") this.#dialog.close();
    else this.#step(key === "j" ? 1 : -1);
  }

  #closed() {
    if (this.#dialog.open) return; // Another goal was opened before this event came.
    this.#openings++;
    this.player?.close();
    history.replaceState(null, "", location.href.split("#")[0]);
    this.list.turnTo(this.#index);
    this.list.focus(this.#index);
  }
}

const goalFields = {
  "Conceded by": teamChoice(),
  "Scored by": teamChoice(),
  Cause: choice(causes.map(([label], index) => [String(index), label])),
  Match: make("input", { type: "number", min: "1", placeholder: "any" }),
};

function findGoals() {
  const [conceder, scorer, cause, number] = Object.values(goalFields).map(numberIn);
  return goals.filter(
    (goal) =>
      (conceder === null || goal.conceder === conceder) &&
      (scorer === null || goal.scorer === scorer) &&
      (cause === null || goal.causes.includes(cause)) &&
      (number === null || goal.match.number === number),
  );
}

/** @param {Goal} goal */
function goalRow(goal) {
  const row = control("", () => theatre.show(goal), { class: "row goal" });
  const when = make("small", {}, `${goal.score.join(":")} at ${goal.time.toFixed(1)} s`);
  row.append(
    make("span", { class: "when" }, make("b", {}, `Match ${goal.match.number}`), " ", when),
    make("span", {}, teamName(goal.conceder), make("small", {}, " conceded to "), teamName(goal.scorer)),
    make("span", { class: "tags" }, ...causeTags(goal.causes)),
  );
  return row;
}

/** @type {Record<string, (match: Match, team: number | null) => boolean>} Without a team, home's outcome. */
const OUTCOMES = {
  won: (match, team) => Boolean(match.winner) && match[match.winner ?? "home"] === (team ?? match.home),
  drawn: (match) => match.winner === null,
  lost: (match, team) => Boolean(match.winner) && !OUTCOMES.won(match, team),
  "with a fault": (match) => Boolean(match.faults),
  "crashed or hung": (match) => match.status !== "played",
};

const matchFields = {
  Team: teamChoice(),
  Against: teamChoice(),
  Outcome: choice(Object.keys(OUTCOMES).map((outcome) => [outcome, outcome])),
  Number: make("input", { type: "number", min: "1", placeholder: "any" }),
};

function findMatches() {
  const [team, other, number] = [matchFields.Team, matchFields.Against, matchFields.Number].map(numberIn);
  const outcome = OUTCOMES[matchFields.Outcome.value];
  const fits = (/** @type {number} */ first, /** @type {number} */ second) =>
    (team === null || first === team) && (other === null || second === other);
  return matches.filter(
    (match) =>
      (fits(match.home, match.away) || fits(match.away, match.home)) &&
      (number === null || match.number === number) &&
      (!outcome || outcome(match, team ?? (match.home === other ? match.away : null))),
  );
}

/** @param {Match} match */
function matchRow(match) {
  const { number, score, shootout, faults } = match;
  const remarks = [`seed ${match.seed}`];
  if (shootout) remarks.push(`shoot-out ${shootout.join(":")}`);
  if (faults) remarks.push(faults === 1 ? "1 fault" : `${faults} faults`);
  const showGoals = () => {
    goalList.filter({ Match: String(number) });
    goalList.reveal();
  };
  const result = make("b", { class: "result" }, score ? score.join(":") : match.status);
  return make(
    "div",
    { class: "row match" },
    make(
      "span",
      { class: "when" },
      make("b", {}, `Match ${number}`),
      " ",
      make("small", {}, remarks.join(", ")),
    ),
    make("span", {}, teamName(match.home), " ", result, " ", teamName(match.away)),
    match.goals ? control(match.goals === 1 ? "1 goal" : `${match.goals} goals`, showGoals) : "",
  );
}

function obeyAddress() {
  const [, number, count] = /^#goal=(\d+)\.(\d+)$/.exec(location.hash) ?? [];
  const goal = number && goals.find((each) => each.match.number === +number && each.count === +count);
  if (goal) theatre.show(goal);
}

const goalList = new List("goals", goalFields, findGoals, goalRow);
const matchList = new List("matches", matchFields, findMatches, matchRow);
const theatre = new Theatre(goalList);
Object.assign(globalThis, { report: { goals: goalList, matches: matchList, player: theatre.player } });

document.querySelector(".causes")?.addEventListener("click", ({ target }) => {
  const chosen = target instanceof Element && target.closest("button")?.dataset;
  if (!chosen) return;
  goalList.filter({ "Conceded by": chosen.team, Cause: chosen.cause });
  goalList.reveal();
});
addEventListener("hashchange", obeyAddress);
obeyAddress();
