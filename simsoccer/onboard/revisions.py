"""A team at a git revision, as in `mine.py@HEAD~1`: it plays from a temporary checkout of that commit.

The repository is only read. A checkout lasts as long as the process that asked for it, and says beside
itself what it is, so that robots in other processes know too.
"""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

from simsoccer.core.errors import InputError, RunError, shortened
from simsoccer.core.files import portable
from simsoccer.onboard.checkouts import PREFIX, Checkout, checkout_holding
from simsoccer.onboard.finding import users_module
from simsoccer.onboard.layout import PACKAGE_FILE, is_installed

_SUFFIXES = (".py", ".toml", ".xml")
_SUBMODULE = "160000"  # git's mode for one
# Nothing may be written to the repository, and none of its hooks may run.
_SETTINGS = (
    f"core.hooksPath={os.devnull}", "core.fsmonitor=false", "core.splitIndex=false",
    "core.sparseCheckout=false", "index.sparse=false", "submodule.recurse=false",
)  # fmt: skip
# A hook that starts us has these set, and they would overrule the team's own repository.
_REDIRECTING = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_PREFIX")
_shared: list[Path] = []  # the store of the process that started this one


class _GitError(Exception):
    pass


def at_revision(name: str, folder: Path) -> tuple[Path, Checkout] | None:
    """Where the team `name` is in a checkout. None if it has no revision; a file's own name comes first."""
    if "@" not in name or not name.isprintable() or os.path.exists(_written(name, folder)):
        return None
    complaints = []
    # Both the path and the revision may hold an @, as in `v@2/mine.py@HEAD@{1}`.
    for at in (found.start() for found in re.finditer("@", name) if found.start()):
        path, revision = name[:at].strip(), name[at + 1 :].strip()
        try:
            return _find(path, revision, folder)
        except InputError as error:
            is_team = path.casefold().endswith(_SUFFIXES) or os.path.exists(_written(path, folder))
            if is_team or not revision.casefold().endswith(_SUFFIXES):  # or it is a misspelt file's name
                complaints.append((not is_team, str(error)))
    if not complaints:
        return None
    raise InputError(f"{shortened(name)}: {min(complaints, key=lambda each: each[0])[1]}")


def store() -> Path:
    """The folder of this process's checkouts."""
    return _shared[0] if _shared else Path(_own_store().name).resolve()


def share_store(folder: Path) -> None:
    """Make checkouts where they outlast this process."""
    _shared[:] = [folder]


@cache
def _own_store() -> TemporaryDirectory[str]:
    return TemporaryDirectory(prefix="simsoccer-", ignore_cleanup_errors=True)


def _written(name: str, folder: Path) -> Path:
    return folder / os.path.expanduser(portable(name, folder))


def _find(written: str, revision: str, folder: Path) -> tuple[Path, Checkout]:
    outer = checkout_holding(folder)  # of the committed file that names this team
    if outer is not None:
        folder = outer.original(folder)
    place = _written(written, folder)
    is_module = not written.casefold().endswith(_SUFFIXES) and all(map(str.isidentifier, written.split(".")))
    if is_module and not os.path.exists(place):
        place = users_module(written, folder) or folder.joinpath(*written.split("."))
    # A link is followed as it was committed.
    place = place.resolve() if os.path.isdir(place) else place.parent.resolve() / place.name
    if is_installed(place / "_"):
        raise InputError("is part of simsoccer or of a library. Copy the team into a repository of your own.")
    repository = _repository_of(place)
    if outer is not None and repository == outer.repository:
        revision = re.sub(r"^(HEAD|@)(?=$|[~^])", outer.commit, revision)
    checkout = _checkout(repository, _commit(repository, revision))
    copy = checkout.copy_of(place)
    for each in (copy, copy.with_name(f"{copy.name}.py")) if is_module else (copy,):
        if each.is_file() or (each / PACKAGE_FILE).is_file():
            if not _shared:
                _say_once(f"{written}@{revision} is the commit {checkout.short}.")
            return each, checkout
    lacking = (place / PACKAGE_FILE if copy.is_dir() else place).relative_to(repository).as_posix()
    raise InputError(
        f"the commit {checkout.short} of {repository} has no {lacking}. "
        "Commit it, or give the name that it had then."
    )


def _repository_of(place: Path) -> Path:
    near = next(each for each in (place, *place.parents) if os.path.isdir(each))
    try:
        return Path(_git(near, "rev-parse", "--show-toplevel")).resolve()
    except _GitError as error:
        raise InputError(f"{near} is in no git repository that can be read ({error}).") from None


def _commit(repository: Path, revision: str) -> str:
    with suppress(_GitError):
        verify = ("rev-parse", "--verify", "--quiet", "--end-of-options")
        found = _git(repository, *verify, revision)  # In two steps, since `:/words` takes no suffix.
        if (commit := _git(repository, *verify, f"{found}^{{commit}}")).isalnum():
            return commit
    raise InputError(
        f"'{shortened(revision)}' is no commit of {repository}. "
        "After the @, give a branch, a tag, a hash or the like of HEAD~1."
    )


def _checkout(repository: Path, commit: str) -> Checkout:
    home = store() / f"{PREFIX}{sha256(os.fsencode(repository) + commit.encode()).hexdigest()[:16]}"
    # It keeps its name, as the repository may itself be the team's package.
    checkout = Checkout(repository, commit, home / (repository.name or "repository"))
    if not home.exists():
        try:
            checkout.folder.mkdir(parents=True)
            _extract(repository, commit, checkout.folder)
            _mend_links(checkout)
            checkout.describe()
        except BaseException as error:
            shutil.rmtree(home, ignore_errors=True)
            if isinstance(error, _GitError | OSError):
                raise RunError(
                    f"the commit {checkout.short} of {repository} cannot be read ({error})."
                ) from None
            raise
    return checkout


def _extract(repository: Path, commit: str, folder: Path) -> None:
    """As `git checkout` would write it, with filters such as LFS's, but through an index of our own."""
    private = {"GIT_INDEX_FILE": os.path.join(mkdtemp(dir=store()), "index")}
    _git(repository, "read-tree", commit, environment=private)
    _git(repository, "checkout-index", "--all", f"--prefix={folder.as_posix()}/", environment=private)
    for name, inner in _submodules(repository, commit):
        if os.path.exists(repository / name / ".git"):
            _extract(repository / name, inner, folder / name)
        else:
            _say_once(f"Warning: the submodule {repository / name} is not checked out, so it is left empty.")


def _submodules(repository: Path, commit: str) -> Iterator[tuple[str, str]]:
    for entry in _git(repository, "ls-tree", "-r", "-z", commit).split("\0"):
        if entry.startswith(_SUBMODULE):
            facts, _, name = entry.partition("\t")
            yield name, facts.split()[2]


def _mend_links(checkout: Checkout) -> None:
    """One into the working tree is to lead into the checkout, and one out of it to where it did."""
    for parent, folders, files in os.walk(checkout.folder):
        for link in filter(Path.is_symlink, (Path(parent, name) for name in (*folders, *files))):
            target = link.parent / link.readlink()
            if (mended := checkout.meant_by(target)) != target:
                link.unlink()
                link.symlink_to(mended)


def _git(folder: Path, *words: str, environment: Mapping[str, str] = {}) -> str:
    settings = (word for each in _SETTINGS for word in ("-c", each))
    inherited = {key: value for key, value in os.environ.items() if key not in _REDIRECTING}
    try:
        done = subprocess.run(
            ["git", "-C", folder, *settings, *words],
            env={**inherited, **environment}, stdin=subprocess.DEVNULL, capture_output=True, check=False,
        )  # fmt: skip
    except FileNotFoundError:
        raise InputError("a team at a revision needs git. Install it.") from None
    if done.returncode:
        raise _GitError(shortened(done.stderr.decode(errors="replace").strip().partition("\n")[0]))
    return os.fsdecode(done.stdout).removesuffix("\n")


@cache
def _say_once(text: str) -> None:
    with suppress(OSError, ValueError):
        print(text, file=sys.stderr, flush=True)
