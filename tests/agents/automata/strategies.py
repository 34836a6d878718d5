"""Small strategies, written as a list of transitions for each automaton."""

from simsoccer.agents.automata.document import Document, Label, Location, Template, Transition, document_xml


def template(name, *edges, committed=()):
    """An edge is (source, target, guard, assignment). The first source is the initial state."""
    states = dict.fromkeys(state for edge in edges for state in edge[:2])
    locations = tuple(
        Location(state, name=Label("", state), kind="committed" * (state in committed)) for state in states
    )
    transitions = tuple(
        Transition(source, target, (Label("guard", guard), Label("assignment", order)))
        for source, target, guard, order in edges
    )
    return Template(Label("", name), locations, edges[0][0], transitions)


def write_strategy(path, *edges, committed=()):
    """Everybody plays the one role `solo`, which has these edges."""
    templates = (
        template("lineup", ("start", "all", "", "use(SOLO)")),
        template("rolecaster", ("start", "solo", "inLineup(SOLO)", "")),
        template("solo", *edges, committed=committed),
    )
    path.write_text(document_xml(Document("", templates, "system solo;")), encoding="utf-8")
    return path
