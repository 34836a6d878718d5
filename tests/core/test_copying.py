import numpy as np

from simsoccer.core.copying import frozen, thawed

SCALE = [2]


class Counter:
    def __init__(self):
        self.table = np.zeros((3, 4))
        self.column, self.backwards = self.table[:, 1], self.table[::-1].T
        self.total = lambda: SCALE[0] * self.table.sum()


def test_views_and_closures_follow_the_copy_and_not_the_original(monkeypatch):
    original = Counter()
    twin = thawed(frozen(thawed(frozen(original))))
    twin.column[0] = 5
    monkeypatch.setitem(globals(), "SCALE", [3])
    assert (twin.table[0, 1], twin.backwards[1, 2], twin.total(), original.total()) == (5, 5, 15, 0)


def test_constants_are_referred_to_by_key():
    old, new = Counter(), Counter()
    assert thawed(frozen([old], {"it": old}), {"it": new})[0] is new
