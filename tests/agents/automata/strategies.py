"""Small strategies, written as a list of transitions for each automaton."""

from xml.sax.saxutils import escape


def template(name, *edges, committed=()):
    """An edge is (source, target, guard, assignment). The first source is the initial state."""
    locations = "".join(
        f'<location id="{state}"><name>{state}</name>{"<committed/>" * (state in committed)}</location>'
        for state in dict.fromkeys(state for edge in edges for state in edge[:2])
    )
    transitions = "".join(
        f'<transition><source ref="{source}"/><target ref="{target}"/>'
        f'<label kind="guard">{escape(guard)}</label><label kind="assignment">{order}</label></transition>'
        for source, target, guard, order in edges
    )
    return f'<template><name>{name}</name>{locations}<init ref="{edges[0][0]}"/>{transitions}</template>'


def write_strategy(path, *edges, committed=()):
    """Everybody plays the one role `solo`, which has these edges."""
    templates = (
        template("lineup", ("start", "all", "", "use(SOLO)")),
        template("rolecaster", ("start", "solo", "inLineup(SOLO)", "")),
        template("solo", *edges, committed=committed),
    )
    path.write_text(f"<nta>{''.join(templates)}</nta>", encoding="utf-8")
    return path
