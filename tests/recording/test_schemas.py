"""Other tools read a recording through its schemas."""

import json
import re
from pathlib import Path

import pytest
from jsonschema import Draft7Validator, Draft202012Validator
from mcap.reader import make_reader
from msgspec.structs import replace

import simsoccer
from simsoccer.core.command import Command
from simsoccer.core.game import AgentCycle, MatchHeader, Origin
from simsoccer.core.senses import Sensors
from simsoccer.recording.format import Ticks
from simsoccer.recording.reader import Recording
from simsoccer.recording.schemas import schema_of
from simsoccer.recording.writer import Recorder
from tests.recording.made_up import make_frames, make_header, record

ROOT = Path(__file__).parents[2]
HEADER = make_header(players=1)
FRAMES = list(make_frames(HEADER, 270))


def viewers_fields(schema, path=""):
    """The paths that Foxglove and Lichtblick offer. They drop a topic with a field of any other sort."""
    assert schema.get("type") == "object", path
    for name, field in schema.get("properties", {}).items():
        assert "oneOf" not in field
        if field.get("type") == "array":
            field, name = field["items"], f"{name}[]"
            assert "contentEncoding" not in field
        if field.get("type") in ("boolean", "string", "number", "integer"):
            yield f"{path}.{name}"
        else:
            yield from viewers_fields(field, f"{path}.{name}")


def messages(path):
    with open(path, "rb") as file:
        for schema, channel, message in make_reader(file, validate_crcs=True).iter_messages():
            yield channel.topic, json.loads(schema.data), json.loads(message.data)


@pytest.fixture(scope="module")
def everything(tmp_path_factory):
    folder = tmp_path_factory.mktemp("schemas")
    played = folder / "played.mcap"
    simsoccer.play(
        "unsw2006", "idle", players=1, half=0.2, agents="inline", record=played, record_detail="senses"
    )
    found = [*messages(record(folder / "made_up.mcap", HEADER, FRAMES)), *messages(played)]
    cycles = [each for each in found if each[0].startswith("/minds")]
    return [each for each in found if not each[0].startswith("/minds")] + cycles[:4] + cycles[::15]


def test_viewers_accept_every_topic(everything):
    fields = {topic: set(viewers_fields(schema)) for topic, schema, _ in everything}
    assert set(fields) == {"/header", "/spans", "/events", "/ticks", "/minds/home1", "/minds/away1"}
    assert {".kind", ".side", ".position[]"} <= fields["/events"]
    assert {".sensors.percepts.landmarks[].distance", ".command.belief.pose[]"} <= fields["/minds/home1"]


@pytest.mark.parametrize("draft", [Draft7Validator, Draft202012Validator])
def test_every_message_fits_its_schema(everything, draft):
    for _, schema, message in everything:
        draft(schema).validate(message)


def test_the_messages_of_a_release_fit_too():
    schemas = {"/header": schema_of(MatchHeader), "/ticks": schema_of(Ticks)}
    for topic, _, message in messages(ROOT / "tests/promises/stored/1/articulated.mcap"):
        if topic in schemas:
            Draft202012Validator.check_schema(schemas[topic])
            Draft202012Validator(schemas[topic]).validate(message)


@pytest.mark.parametrize(("motion", "fits"), [(None, True), ("dive", True), (3, False)])
def test_a_field_that_viewers_cannot_type_is_still_described(motion, fits):
    cycle = {"sensors": {"time": 0.0, "motion": motion}, "command": {}}
    assert Draft202012Validator(schema_of(AgentCycle)).is_valid(cycle) == fits


def test_a_frame_without_a_mind_has_no_message(tmp_path):
    sensed = [[1, 2, 5, 6, 7], [2, 3]]
    with Recorder(tmp_path / "m.mcap", replace(HEADER, origin=Origin(detail="senses")), [0, 1]) as recorder:
        for number, frame in enumerate(FRAMES[:9]):
            cycles = [AgentCycle(Sensors(number), Command()) if number in own else None for own in sensed]
            recorder.write(replace(frame, cycles=tuple(cycles)))
    with Recording(tmp_path / "m.mcap") as recording:
        for robot, name in enumerate(["home1", "away1"]):
            stored = [each for topic, _, each in messages(recording.path) if topic == f"/minds/{name}"]
            assert [each["sensors"]["time"] for each in stored] == sensed[robot]
            assert [number for number, _ in recording.cycles(robot)] == sensed[robot]


@pytest.mark.parametrize("share", [1.0, 0.7])
def test_the_manuals_example_reads_a_whole_file_and_a_cut_one(tmp_path, monkeypatch, capsys, share):
    monkeypatch.chdir(tmp_path)
    data = record(tmp_path / "match.mcap", HEADER, FRAMES).read_bytes()
    Path("match.mcap").write_bytes(data[: round(share * len(data))])
    exec(re.findall(r"```python\n(.*?)```", (ROOT / "docs/recordings.md").read_text(), re.DOTALL)[-1], {})
    with Recording("match.mcap") as recording:
        last = recording.frame(-1)
    assert capsys.readouterr().out.splitlines()[-1] == f"{last.time} {last.world.ball.x}"
