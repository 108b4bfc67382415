"""Old import paths, tried in a fresh interpreter on a package made for the purpose."""

import subprocess
import sys

import pytest

PACKAGE = {
    "__init__.py": """
from symbolic.moved import forward
forward({
    "kit.old": "kit.inner.new",
    "kit.inner.new.vague": "kit.inner.new.clear",
    "kit.eager.vague": "kit.eager.clear",
})
""",
    "inner/__init__.py": "",
    "inner/new/__init__.py": "",
    "inner/new/kept.py": "class Thing: pass",
    "inner/new/clear.py": "class Thing: pass",
    "inner/new/deep/__init__.py": "",
    "inner/new/deep/leaf.py": "class Thing: pass",
    "eager/__init__.py": "from .clear import Thing",
    "eager/clear.py": "class Thing: pass",
}
MOVES = {
    "kit.old.kept": "kit.inner.new.kept",
    "kit.old.deep.leaf": "kit.inner.new.deep.leaf",
    "kit.old.vague": "kit.inner.new.clear",
    "kit.eager.vague": "kit.eager.clear",
}
ROUTES = [
    "import {old}; found = {old}.Thing",
    "import {old} as module; found = module.Thing",
    "from {old} import Thing as found",
    "from {package} import {module}; found = {module}.Thing",
    "import {new}; found = {old}.Thing",
    r"import pickle; found = pickle.loads(b'c{old}\nThing\n.')",
]


@pytest.fixture
def run(tmp_path):
    for name, text in PACKAGE.items():
        (tmp_path / "kit" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "kit" / name).write_text(text)

    def run(program):
        command = [sys.executable, "-W", "error", "-c", program]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        return done.stdout.strip() or done.stderr.splitlines()[-1]

    return run


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(("old", "new"), MOVES.items())
def test_an_old_path_gives_the_same_object(run, old, new, route):
    package, _, module = old.rpartition(".")
    first = route.format(old=old, new=new, package=package, module=module)
    then = f"import {new} as now; print(found is now.Thing, found.__module__, now.__spec__.name)"
    assert run(f"{first}\n{then}") == f"True {new} {new}"


def test_nothing_is_imported_before_it_is_asked_for(run):
    assert run("import kit, sys; print([m for m in sys.modules if 'kit' in m])") == "['kit']"


def test_what_never_existed_is_still_missing(run):
    assert run("import kit.old.none") == "ModuleNotFoundError: No module named 'kit.old.none'"
    assert run("import kit; kit.none") == "AttributeError: module 'kit' has no attribute 'none'"
