from simsoccer.match.packing.teams import pack_team, unpack
from simsoccer.onboard.teams import load_team
from tests.onboard.guests import write_team

FILES = {
    "early.py": "from parts import legs",
    "late.py": "",
    "parts/__init__.py": "",
    "parts/legs.py": "from .knees import BEND",
    "parts/knees.py": "BEND = 1",
    "data/weights.bin": "123",
}
STRAY = {"other.py": "", "parts/unused.py": "", "log.txt": ""}
STEP = """
import late
weights = os.path.join(os.path.dirname(__file__), "data", "weights.bin")
open("log.txt", "a")
"""


def write_all(folder):
    for name, text in (FILES | STRAY).items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    return write_team(folder, STEP, top="import early")


def test_a_team_takes_along_what_it_imports_and_names_and_nothing_else(tmp_path):
    packed = pack_team(load_team(write_all(tmp_path)))
    assert set(packed.files) == {"guest.py", *FILES}
    assert load_team(packed.at(unpack(packed.files, tmp_path / "far")).file)


def test_the_hash_follows_code_and_parameters_but_not_the_name(tmp_path):
    team = write_all(tmp_path)
    (tmp_path / "same.toml").write_text("base = 'guest.py'")
    (tmp_path / "fast.toml").write_text("base = 'same.toml'\nparameters.speed = 0.3")
    plain, same, fast = (
        pack_team(load_team(each)).hash for each in (team, tmp_path / "same.toml", tmp_path / "fast.toml")
    )
    (tmp_path / "parts/knees.py").write_text("BEND = 2")
    assert plain == same
    assert len({plain, fast, pack_team(load_team(team)).hash}) == 3


def test_an_importable_module_travels_as_files(tmp_path, monkeypatch):
    (tmp_path / "club_of_tests").mkdir()
    write_team(tmp_path / "club_of_tests", name="first")
    monkeypatch.syspath_prepend(tmp_path)
    packed = pack_team(load_team("club_of_tests.first"))
    monkeypatch.undo()
    (tmp_path / "club_of_tests/first.py").unlink()
    assert "club_of_tests/first.py" in packed.files
    assert b"simsoccer" not in packed.files[packed.main]  # Stored results must outlive our internal names.
    assert load_team(packed.at(unpack(packed.files, tmp_path / "far")).file)
