"""Strategies as files: their layout, their mistakes, and their life as teams."""

import os
from pathlib import Path

import pytest

import simsoccer
from simsoccer.agents.automata.document import read_document
from simsoccer.agents.strategy.role_caster import SHIPPED
from simsoccer.core.errors import InputError
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.match.packing.teams import pack_team, unpack
from simsoccer.match.workbench import Workbench
from simsoccer.onboard.teams import load_team
from tests.agents.automata.strategies import write_strategy

TEXT = SHIPPED.read_text(encoding="utf-8")
SHORT = {"half": 3, "players": 2, "agents": "inline"}
ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
BOMB = f'<!DOCTYPE nta [<!ENTITY e0 "ha">{ENTITIES}]><nta>&e12;</nta>'
LAMP = """<nta><declaration>chan press;</declaration>
<template><name x="5" y="-5">Lamp</name><parameter>const int n</parameter><declaration>clock t;</declaration>
<location id="id0" x="0" y="-8" color="#ff0000"><name x="1" y="2">on</name>
<label kind="invariant" x="3" y="4">t&lt;=5</label></location>
<location id="id1" x="90" y="0"><urgent/></location><branchpoint id="id2" x="9" y="9"/><init ref="id0"/>
<transition id="id3"><source ref="id0"/><target ref="id1"/>
<label kind="synchronisation" x="7" y="8">press?</label><nail x="40" y="-30"/><nail x="50" y="-30"/>
</transition></template><system>system Lamp;</system>
<queries><query><formula>E&lt;&gt; Lamp.on</formula><comment/></query></queries></nta>"""


def test_case_and_spaces_make_no_difference(tmp_path):
    text = TEXT.replace(">attacker<", "> Attacker <").replace("kickFits(12)", " KICK_FITS ( 12.0 ) ")
    (tmp_path / "s.xml").write_text(text.replace('"guard"', '" Guard"'))
    assert simsoccer.play(tmp_path / "s.xml", "idle", **SHORT).digest == (
        simsoccer.play("uppsala2004", "idle", **SHORT).digest
    )


@pytest.mark.parametrize(
    ("text", "words"), [(BOMB, "defines entities"), ("<nta>" * 700_000, "nests")], ids=["entities", "nesting"]
)
def test_a_bomb_is_refused_in_little_memory_and_time(capped, tmp_path, text, words):
    (tmp_path / "bomb.xml").write_text(text)
    ran = capped("play bomb.xml idle --view none")
    assert (ran.status, words in ran.err, "Traceback" in ran.err) == (2, True, False)


@pytest.mark.parametrize(
    ("declared", "encoding"),
    [("utf-8", each) for each in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")]
    + [("ISO-8859-1", "utf-8"), ("ISO-8859-15", "iso-8859-15")],
)
def test_encodings(tmp_path, declared, encoding):
    text = "\n" + TEXT.replace("utf-8", declared).replace(">balanced<", ">jämnt€<")
    (tmp_path / "s.xml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert read_document(tmp_path / "s.xml")[0].locations[1].title == "jämnt€"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (LAMP, "'Lamp', transition on -> id1, synchronisation `press.`: that is not supported"),
        (
            TEXT.replace(">ballVisible<", ">balVisible<"),
            "'attacker', transition search -> approach.*'ballVisible'",
        ),
        (TEXT.replace(">makeSave()", ">save()"), "'goalkeeper', transition cover -> save.*mean 'makeSave'"),
        (TEXT.replace("inLineup(DEFENDER)", "inLineup(DEFENCE)"), "role 'DEFENCE'. Did you mean 'defender'"),
        (TEXT.replace("kickFits(12)", "kickFits"), r"is kickFits\(degrees\), but gets 0"),
        (TEXT.replace(">makeSave()", ">makeSave(), kick()"), "one action at a time"),
        (TEXT.replace("timeOut(0.5)", "kick()"), "only a role can order kick"),
        (TEXT.replace('<init ref="id0"', '<init ref="id1"'), "'lineup', state id0: it is unreachable"),
        (TEXT.replace(">supporter<", ">helper<", 1), "'supporter' is unreachable"),
        (TEXT.replace(">lineup<", ">team<"), "lacks an automaton named 'lineup'"),
        (TEXT.replace('<target ref="id1"', '<target ref="x"'), "'lineup', transition 1: <target"),
        (TEXT.replace("<nail ", "<nial "), "Did you mean 'nail'"),
        (TEXT.replace('x="0"', 'x="nan"'), "whole numbers"),
        (TEXT.replace("&amp;", "&"), "line .*write & as &amp;"),
        (TEXT.replace("gotoPosition()<", "gotoPosition(1500, 300)<"), "'x' is 1500.0.*in metres"),
        (TEXT.replace("kickFits(12)", "ballWithin(400)"), "'metres' is 400.0.*in metres"),
        (TEXT.replace("kickFits(12)", "ballWithin(0,4)"), "decimals with a point"),
        (TEXT.replace("kickFits(12)", "kickFits(nan)"), "'nan' is no number"),
        (TEXT.replace("lastSeconds(60)", "lastSeconds(-60)"), "'seconds' is -60.0"),
        (TEXT.replace("timeOut(5)", "timeOut(-5)"), "one number of seconds"),
        (TEXT.replace('<target ref="id1"/>', '<target ref="id1"/>losing'), "`losing` stands loose"),
        (TEXT.replace("balanced</name>", "a</name><name>b</name>"), "two names"),
        (TEXT.replace("!losing", "true || " * 20_000), "characters in its labels"),
        ("<nta>" + "<template/>" * 101 + "</nta>", "over 100 automata"),
        ("<nta>" + "<a/>" * 100_000, "elements"),
        (" " * 5_000_000, "over 4 MB"),
        ("<html/>", "not UPPAAL's"),
    ],
    ids=lambda value: value[-30:],
)
def test_mistakes_are_reported_when_the_team_loads(tmp_path, text, words):
    (tmp_path / "bad.xml").write_text(text)
    with pytest.raises(InputError, match=f"(?s)bad.xml: .*{words}"):
        load_team(tmp_path / "bad.xml")


def test_a_new_strategy_is_a_team_and_a_base_and_travels(cli):
    assert cli("new mine.xml").status == 0
    Path("deep.toml").write_text("base = 'mine.xml'\nparameters.keeper.depth = 0.3")
    packed = pack_team(load_team("deep.toml"))
    Path("mine.xml").write_text(TEXT.replace("kickFits(12)", "kickFits(13)"))
    assert pack_team(load_team("deep.toml")).hash != packed.hash
    Path("mine.xml").unlink()
    far = packed.at(unpack(packed.files, Path("far")))
    with Match(far, "idle", MatchOptions(players=2, half=1)) as match:
        match.step()
        assert match.result().faults == []


def test_saving_a_strategy_reloads_it(tmp_path):
    path = write_strategy(tmp_path / "s.xml", ("a", "b", "", "stand()"))
    with Match(path, "idle", MatchOptions(players=1)) as match:
        bench = Workbench(match)
        for time, (order, works) in enumerate([("kik()", False), ("kick()", True)]):
            os.utime(write_strategy(path, ("a", "b", "", order)), (time, time))
            assert [worked for worked, _ in bench.reload_saved()] == [works]
