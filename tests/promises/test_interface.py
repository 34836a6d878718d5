"""Programs keep working: nothing in interface.txt may disappear."""

from importlib import import_module
from pathlib import Path

from tests.promises.surface import MODULES, promised, surface


def lacking(wanted, present):
    missing = {owner: words - present.get(owner, set()) for owner, words in wanted.items()}
    return {owner: sorted(words) for owner, words in missing.items() if words}


def test_nothing_public_disappears_and_nothing_becomes_public_unnoticed(cli):
    now = surface(lambda line: cli(line).out)
    assert lacking(promised(), now) == {}, "Users rely on these. Put them back."
    assert lacking(now, promised()) == {}, "To promise these, run: python -m tests.promises.surface"


def test_the_manual_lists_every_public_name():
    page = (Path(__file__).parents[2] / "docs/api.md").read_text()
    names = [name for module in MODULES for name in (module, *import_module(module).__all__)]
    assert [name for name in names if f"`{name}`" not in page] == []
