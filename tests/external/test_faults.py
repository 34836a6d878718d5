"""A program that goes wrong is its robot's fault, and leaves no process behind."""

import subprocess
import sys

import pytest

from simsoccer import InputError, Match
from tests.external.programs import notes, write_program
from tests.lab.small import has_ended, running, wait_for

# It starts a helper that leaves its process group, and ignores the polite signals.
SPAWN = (
    "signal.signal(signal.SIGTERM, signal.SIG_IGN); "
    "note([os.getpid(), subprocess.Popen(['sleep', '300'], start_new_session=True).pid])"
)
WRONGS = {
    "crash": ("print('oops', file=sys.stderr); os.abort()", "exited", "SIGABRT"),
    "exit": ("sys.exit(3)", "exited", "status 3"),
    "stall": ("time.sleep(300)", "hung", "flush"),
    "no new line": ("print('{}', end='', flush=True)", "hung", "new line"),
    "endless line": (
        "[sys.stdout.write('x' * 9999) for _ in iter(int, 1)]",
        "invalid_command",
        "1,000,000 bytes",
    ),
    "endless lines": ("[sys.stdout.write('{}\\n') for _ in iter(int, 1)]", "invalid_command", "out of turn"),
    "endless errors": ("[sys.stderr.write('x' * 9999) for _ in iter(int, 1)]", "hung", "in time"),
    "chatter": ("print('hello', flush=True)", "invalid_command", "'hello', and it is not JSON"),
    "typo": ("say(wlak={})", "invalid_command", "wlak"),
    "text for a number": ("say(walk={'turn': '1'})", "invalid_command", "walk.turn"),
    "nan": ("say(walk={'turn': float('nan')})", "invalid_command", "not JSON"),
    "unknown motion": ("say(motion='wedg')", "invalid_command", "Did you mean 'wedge'"),
}


@pytest.mark.parametrize(
    ("wrong", "agents"),
    [*((name, "inline") for name in WRONGS), ("crash", "processes"), ("stall", "processes")],
)
def test_a_program_that_goes_wrong_takes_off_its_robot_alone(tmp_path, capfd, wrong, agents):
    code, cause, words = WRONGS[wrong]
    team = write_program(tmp_path / "a", f"if count == 5: {code}\n    else: say()", start=SPAWN)
    with Match(team, "idle", players=1, timeout=0.5, agents=agents) as match:
        (fault,) = match.run(until=1).faults
        assert all(map(has_ended, notes(team)[0]))
    assert (fault.robot, fault.cause, fault.machine) == ("home1", cause, False)
    assert fault.time == pytest.approx(5 / 30)
    assert words in fault.message
    assert wrong != "crash" or "oops" in fault.traceback
    assert len(capfd.readouterr().err) < 10_000_000


@pytest.mark.parametrize(
    ("command", "words"),
    [("./absent", "Build it"), ("./team.toml", "chmod"), ("no-such-program", "Build it")],
)
def test_a_program_that_cannot_start_is_a_fault_with_a_mend(tmp_path, command, words):
    (tmp_path / "team.toml").write_text(f'command = ["{command}"]')
    with Match(tmp_path / "team.toml", "idle", players=1) as match:
        (fault,) = match.run(until=0.2).faults
    assert (fault.time, fault.cause) == (0, "exited")
    assert command in fault.message
    assert words in fault.message


@pytest.mark.parametrize("agents", ["inline", "processes"])
def test_a_slow_start_is_allowed_and_the_end_is_a_closed_input(tmp_path, agents):
    team = write_program(tmp_path / "a", start=f"{SPAWN}; time.sleep(1)", end="note('bye')")
    with Match(team, "idle", players=1, timeout=0.5, agents=agents) as match:
        assert match.run(until=0.2).faults == []
        with pytest.raises(InputError, match="home1 cannot be saved: it is played by an outside program"):
            match.snapshot()
    started, last = notes(team)
    assert last == "bye"
    assert all(map(has_ended, started))


@pytest.mark.parametrize("agents", ["inline", "processes"])
def test_a_match_that_is_killed_takes_its_programs_along(tmp_path, agents):
    team = write_program(tmp_path / "a", "time.sleep(300)", start=SPAWN)
    flags = ["--players", 1, "--view", "none", "--timeout", 0, "--agents", agents]
    with running("simsoccer", "play", team, "idle", *flags, stderr=subprocess.DEVNULL):
        wait_for(lambda: (tmp_path / "notes").exists() and notes(team))
    wait_for(lambda: all(map(has_ended, notes(team)[0])))


def test_the_checker_names_what_a_program_gets_wrong(cli, tmp_path):
    (tmp_path / "sloppy.py").write_text(
        "import json, random, sys, time\n"
        "for line in sys.stdin:\n"
        "    if json.loads(line)['type'] == 'sensors':\n"
        "        print(json.dumps({'head': {'pan': random.random()}}), flush=True)\n"
        "time.sleep(2)\n"
    )
    (tmp_path / "team.toml").write_text(f'command = ["{sys.executable}", "sloppy.py"]')
    ran = cli("program check team.toml --players 1 --timeout 1")
    assert ran.status == 1
    failed = [line.split()[1] for line in ran.out.splitlines() if line.startswith("FAILED")]
    assert failed == ["repeats:", "leaves:", "camera:"]
    assert "is no program" in cli("program check idle").err
