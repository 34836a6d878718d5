// The page's address holds the moment: #t=63.2&robot=home2&show=cones,beliefs

/** @import { Show } from "./show.js" */

const OVERLAYS = ["cones", "beliefs", "traces"];
const INTERVAL = 350; // ms between changes. Browsers refuse many more.

/**
 * Goes to the moment in the address. False if that names no time.
 * @param {Show} show
 */
export function obeyAddress(show) {
  const given = new URLSearchParams(location.hash.slice(1));
  const time = Number.parseFloat(given.get("t") ?? "");
  show.overlays = new Set(OVERLAYS.filter((name) => given.get("show")?.split(",").includes(name)));
  show.chooseNamed(given.get("robot") ?? (show.reel.players.length === 1 ? show.reel.players[0].name : null));
  if (Number.isNaN(time)) return false;
  show.clock.playing = false;
  show.seek(time);
  return true;
}

/** @param {Show} show */
function fragmentOf({ clock, reel, chosen, overlays }) {
  const parts = [
    !clock.following && `t=${Number(reel.sampleTime(clock.time).toFixed(3))}`,
    chosen !== null && `robot=${reel.players[chosen].name}`,
    overlays.size && `show=${[...overlays].join()}`,
  ];
  return `#${parts.filter(Boolean).join("&")}`;
}

/**
 * Gives a function to call whenever the moment may have changed.
 * @param {() => Show | null} current
 */
export function addressKeeper(current) {
  if (location.protocol === "about:") return () => {}; // In a notebook it has no address of its own.
  let [due, own] = [false, location.hash];
  addEventListener("hashchange", () => {
    own = location.hash;
    const show = current();
    if (show) obeyAddress(show);
  });
  const write = () => {
    due = false;
    const show = current();
    if (!show || location.hash !== own) return; // Somebody has just typed another.
    if (fragmentOf(show) !== (own || "#")) history.replaceState(null, "", fragmentOf(show));
    own = location.hash;
  };
  return () => {
    if (!due) setTimeout(write, INTERVAL);
    due = true;
  };
}
