from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simsoccer.agents.automata.syntax import AND, NOT, OR, Call, Operation, parse_assignment, parse_guard
from simsoccer.core.errors import InputError

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=100)
A, B, C = (Call(name) for name in "abc")
SPELLINGS = {AND: ("&&", "AND", "and"), OR: ("||", "OR", "or"), NOT: ("!", "NOT", "not")}
NUMBERS = st.floats(allow_nan=False, allow_infinity=False)
CALLS = st.builds(Call, st.sampled_from(["a", "order", "note_2"]), st.tuples(NUMBERS) | st.just(()))
TREES = st.recursive(
    CALLS,
    lambda inner: (
        st.builds(Operation, st.just(NOT), st.tuples(inner))
        | st.builds(Operation, st.sampled_from([AND, OR]), st.tuples(inner, inner))
    ),
    max_leaves=8,
)


def written(tree, style, within=""):
    """With only the brackets that precedence needs."""
    if isinstance(tree, Call):
        return tree.name + "".join(f"({number!r})" for number in tree.arguments)
    word, parts = SPELLINGS[tree.operator][style], [written(e, style, tree.operator) for e in tree.operands]
    if tree.operator == NOT:
        return f"{word} {parts[0]}"
    text = f"\n{word} ".join(parts)
    return text if within == "" or (tree.operator, within) == (AND, OR) else f"({text})"


@SEEDED
@given(TREES, st.integers(0, 2))
def test_a_written_guard_parses_to_its_tree(tree, style):
    assert parse_guard(written(tree, style)) == tree


@SEEDED
@given(st.text() | st.lists(st.sampled_from([*"ab()!,1.-=/*", " AND ", "||", " ", "1e999"])).map("".join))
def test_any_text_parses_or_is_an_input_error(text):
    for parse in (parse_guard, parse_assignment):
        with suppress(InputError):
            parse(text)


def test_own_operators_bind_loosest_and_comments_are_skipped():
    assert parse_guard("a /* x */ xor b OR c // y") == Operation("xor", (A, Operation(OR, (B, C))))
    assert parse_guard(" // nothing\n") is None
    assert parse_assignment("a(),\nb(-1.5, X)") == [A, Call("b", (-1.5, "X"))]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x >= 3", "'>=' is not supported"),
        ("a b", "Put AND or OR"),
        ("a &&", "found the end"),
        ("(a", r"Write '\)'"),
        ("__import__('os')", "a number or a name"),
        ("!" * 100 + "a", "too deeply"),
        ("a || " * 1000 + "a", "too long"),
    ],
)
def test_a_wrong_guard_is_explained(text, words):
    with pytest.raises(InputError, match=words):
        parse_guard(text)
