"""The file of examples for regression positioning."""

import pytest

from simsoccer import InputError, Vec2
from simsoccer.agents.strategy.examples import add_example, load_examples

TEXT = """# Jämnt
field = [6.0, 4.0]
[[examples]]
ball = [1.0, 0.5]
defender = [-1.5, 0.0]
supporter = [0.0, -0.5]
"""


@pytest.fixture
def load(tmp_path):
    def run(text, encoding="utf-8"):
        (tmp_path / "e.toml").write_bytes(text.encode(encoding))
        return load_examples(tmp_path / "e.toml")

    return run


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_examples_as_people_write_them(load, encoding):
    assert load(TEXT.replace("\n", " \r\n").replace("ball", "Ball").replace(".0", ""), encoding) == load(TEXT)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("ball", "bal", "Did you mean 'ball'"),
        ("1.0, 0.5", "1,0, 0,5", "ball.*a point in decimals"),
        ("1.0, 0.5", "nan, 0.5", "ball.*finite"),
        ("1.0, 0.5", "1000, 500", "ball.*in metres"),
    ],
)
def test_a_mistake_is_named(load, old, new, words):
    with pytest.raises(InputError, match=f"e.toml: .*{words}"):
        load(TEXT.replace(old, new))


@pytest.mark.parametrize(
    ("text", "x", "words"),
    [
        (TEXT, 4.5, "nothing was added.*off the field"),
        (
            "field=[6, 4]\nexamples=[{ball=[0, 0], defender=[0, 0], supporter=[0, 0]}] # [[examples]]",
            1.0,
            "table headed",
        ),
    ],
    ids=["off the field", "inline"],
)
def test_adding_never_spoils_the_file(load, tmp_path, text, x, words):
    before, spot = load(text), Vec2(0.0, 0.0)
    with pytest.raises(InputError, match=words):
        add_example(tmp_path / "e.toml", (6.0, 4.0), Vec2(x, 0.0), spot, spot, 0.0, True)
    assert load_examples(tmp_path / "e.toml") == before
