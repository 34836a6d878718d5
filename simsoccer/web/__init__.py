"""The page that plays a match in a browser: from a file, within another page, or live.

Python describes what to draw, in two kinds of value. Both are `bytes` that carry their version, so they can
be stored, and both reach a page as plain base64.

- A scene, from `scene.make_scene(header)`, draws the field and each side's robot model. Matches with the same
  league and the same home and away models share one.
- A clip, from `clip.make_clip(header, frames)`, holds a stretch of one match: teams, places, beliefs, roles,
  scoreboard and events. `clip.read_clip` turns it back into arrays.

To embed the player, put the text of `page.player_script()` in a plain `<script>`. It holds its own style,
which stays within its element, and defines one global:

    const player = simsoccer.mount(element);
    await player.open({ scene, clips: [clip], time: 63.2, robot: "home2", playing: true });
    player.close();  // Stops and empties it. `open` may be called again at any time.

`time` is in seconds since the match began. It, `robot` and `playing` may be left out, and `teams: [home,
away]` replaces the clip's names. The player fills its element's width, and takes keys while it has the focus:
call `player.focus()`. `player.drawn` holds the time and the places of the last picture. A page with a content
security policy needs only `img-src data:` for it.
"""
