"""The format's version has to guard all that a recording holds, the league and the robot models included."""

import json
from pathlib import Path

import msgspec
import pytest
from mcap.reader import make_reader

from simsoccer.core.game import AgentCycle, Event, MatchHeader
from simsoccer.recording.format import FORMAT_VERSION, Span, Ticks

RELEASED = sorted(Path(__file__).parent.parent.glob("promises/stored/*/senses.mcap"))


def facts(schema, definitions, place):
    """Each key with its type and bounds, whatever our classes are called and however they are described."""
    if isinstance(schema, dict):
        for key, part in schema.items():
            if key == "$ref":
                yield from facts(definitions[part.rpartition("/")[2]], definitions, place)
            elif key == "properties":
                for name, each in part.items():
                    yield from facts(each, definitions, f"{place}.{name}")
            elif key in ("enum", "required"):
                yield f"{place}: {key} {sorted(part)}"
            elif key not in ("$defs", "title", "description"):
                yield from facts(part, definitions, f"{place}:{key}")
    elif isinstance(schema, list):
        for index, part in enumerate(schema):
            yield from facts(part, definitions, f"{place}[{index}]")
    else:
        yield f"{place} = {schema}"


def format_of(path):
    with path.open("rb") as file:
        reader = make_reader(file)
        version = next(reader.iter_metadata()).metadata["format_version"]
        named = {schema.name: json.loads(schema.data) for schema in reader.get_summary().schemas.values()}
    return version, {fact for name, schema in named.items() for fact in facts(schema, schema["$defs"], name)}


@pytest.mark.parametrize("released", RELEASED, ids=lambda path: path.parent.name)
def test_a_change_to_a_league_a_robot_or_a_message_needs_a_new_format_version(released):
    """That release stored its schemas as msgspec writes them."""
    layout = set()
    for kind in MatchHeader, Span, Event, Ticks, AgentCycle:
        schema = json.loads(json.dumps(msgspec.json.schema(kind)))
        layout |= set(facts(schema, schema["$defs"], f"simsoccer.{kind.__name__}"))
    old_version, old_layout = format_of(released)
    if old_version == str(FORMAT_VERSION):
        assert layout == old_layout, "Raise FORMAT_VERSION, and keep the older format readable."
