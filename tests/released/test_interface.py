"""Every import path, name, argument, field and flag of release 0.1.0 still works.

interface.json lists them. This file wrote it, run as a script with the release on PYTHONPATH.
"""

import dataclasses
import functools
import inspect
import json
import pickle
import pkgutil
import re
import subprocess
import sys
import typing
from importlib import import_module
from pathlib import Path

import pytest
import typer

PACKAGES = ("symbolic", "numeric", "proofs")
LISTING = Path(__file__).with_name("interface.json")
MANUAL_PATH = re.compile(r"\b(?:symbolic|numeric|proofs)(?:\.[A-Za-z_]\w*)+")
MANUAL_IMPORT = re.compile(r"from ((?:symbolic|numeric|proofs)[\w.]*) import ([\w, ]+)")
METHODS = ("__call__", "__getitem__", "__iter__", "__len__", "__bool__")


def is_ours(value):
    return str(getattr(value, "__module__", "")).partition(".")[0] in PACKAGES


def parameters_of(function):
    """Such as ["A", "*", "digits=50"], as in the function's definition."""
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    text = [re.sub(r" at 0x\w+", "", str(each)) for each in bare]
    kinds = [each.kind for each in bare]
    if inspect.Parameter.KEYWORD_ONLY in kinds and inspect.Parameter.VAR_POSITIONAL not in kinds:
        text.insert(kinds.index(inspect.Parameter.KEYWORD_ONLY), "*")
    if only := kinds.count(inspect.Parameter.POSITIONAL_ONLY):
        text.insert(only, "/")
    return text


def accepts_every_call(now, released):
    """Released arguments keep their places and defaults, and new ones are optional."""
    star = next((n for n, each in enumerate(released) if each.startswith("*")), len(released))
    added = [each for each in now if each not in released]
    return (
        now[:star] == released[:star]
        and set(released) - {"*"} <= set(now)
        and all("=" in each or each.startswith("*") for each in added)
    )


def members_of(cls):
    own = [base for base in cls.__mro__ if is_ours(base)]
    names = {name for base in own for name in vars(base) if name in METHODS or name[0] != "_"}
    return {name: getattr(cls, name) for name in sorted(names - set(fields_of(cls)))}


def fields_of(cls):
    fields = dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ()
    return [field.name for field in fields] or list(getattr(cls, "_fields", ()))


def describe(value):
    if inspect.ismodule(value):
        return {"exports": sorted(getattr(value, "__all__", ()))}
    if not (callable(value) and is_ours(value)):
        return {}
    if not inspect.isclass(value):
        return {"parameters": parameters_of(value)}
    takes_arguments = inspect.isfunction(value.__init__) or hasattr(value, "_fields")
    return {
        **({"parameters": parameters_of(value)} if takes_arguments else {}),
        "bases": [base.__name__ for base in value.__mro__[1:] if issubclass(base, Exception)],
        "fields": [name for name in fields_of(value) if name[0] != "_"],
        "members": {
            name: parameters_of(member) if inspect.isroutine(member) else None
            for name, member in members_of(value).items()
        },
    }


def flags():
    from proofs.command.arguments import app

    root = typer.main.get_command(app)
    return {
        f"{name} {flag}".strip(): repr((each.default, each.multiple, getattr(each, "is_flag", 0)))
        for name, command in {"": root, **root.commands}.items()
        for each in command.params
        for flag in each.opts
    }


def classes_in(annotation):
    if inspect.isclass(annotation) and is_ours(annotation):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from classes_in(argument)


def handed_out(value):
    """The classes that a function returns, or that a class holds or its members return."""
    if inspect.isclass(value):
        for name in fields_of(value):
            if name[0] != "_":
                yield from classes_in(inspect.get_annotations(value).get(name))
        for member in members_of(value).values():
            if isinstance(member, property | functools.cached_property):
                member = getattr(member, "fget", None) or member.func
            yield from handed_out(member) if inspect.isroutine(member) else ()
    else:
        yield from classes_in(getattr(value, "__annotations__", {}).get("return"))


def listing():
    """The exported names, the manual's paths, what they hand out, and where each was defined."""
    root = Path(import_module("proofs").__file__).parent.parent
    manual = "\n".join(page.read_text("utf-8") for page in root.glob("**/*.md"))
    paths = {*MANUAL_PATH.findall(manual), *PACKAGES, "proofs.pytest_plugin"}
    for module, names in MANUAL_IMPORT.findall(manual):
        paths |= {f"{module}.{name.split()[0]}" for name in names.split(",")}
    for file in (file for package in PACKAGES for file in (root / package).rglob("__init__.py")):
        package = import_module(".".join(file.parent.relative_to(root).parts))
        paths |= {f"{package.__name__}.{name}" for name in getattr(package, "__all__", ())}
        paths |= {package.__name__} if hasattr(package, "__all__") else set()
    paths |= {
        f"proofs.papers.{name.replace('-', '_')}.audit"
        for name in pkgutil.resolve_name("proofs.papers.NAMES")
    }
    found, waiting = {}, sorted(paths)
    for path in waiting:
        value = pkgutil.resolve_name(path)
        found[path] = describe(value)
        if is_ours(value) and hasattr(value, "__qualname__"):
            homes = [
                f"{each.__module__}.{each.__qualname__}" for each in (value, *handed_out(value))
            ]
            waiting += [home for home in dict.fromkeys(homes) if home not in waiting]
            if homes[0] != path:
                found[path] = {"is": homes[0]}
    return {**dict(sorted(found.items())), "flags": flags()}


if __name__ == "__main__":
    rows = (f"{json.dumps(path)}: {json.dumps(entry)}" for path, entry in listing().items())
    LISTING.write_text("{\n" + ",\n".join(rows) + "\n}\n")

RELEASED = json.loads(LISTING.read_text())
FLAGS = RELEASED.pop("flags")


def load(path):
    """As a pickle does, which imports the module by its whole name."""
    if "exports" in RELEASED[path]:
        return import_module(path)
    module, _, name = path.rpartition(".")
    return pickle.loads(f"c{module}\n{name}\n.".encode())


@pytest.mark.parametrize("path", RELEASED)
def test_a_released_name_keeps_its_meaning(path):
    released, value = RELEASED[path], load(path)
    if "is" in released:
        assert value is load(released["is"])
        return
    now = describe(value)
    assert released.keys() <= now.keys()
    for key in released.keys() & {"exports", "bases", "fields"}:
        assert set(released[key]) <= set(now[key]), key
    assert accepts_every_call(now.get("parameters", []), released.get("parameters", []))
    for name, parameters in released.get("members", {}).items():
        assert name in {*now["members"], *now["fields"]}
        assert parameters is None or accepts_every_call(now["members"][name], parameters), name


def test_a_released_module_is_an_attribute_of_its_package():
    """In a fresh interpreter, where nothing has imported the old paths."""
    homes = sorted({entry["is"] for entry in RELEASED.values() if "is" in entry})
    exported = [path for path, entry in RELEASED.items() if "is" in entry]
    program = "import numeric, proofs.command, proofs.export, proofs.papers, symbolic\n"
    command = [sys.executable, "-c", program + "\n".join(exported + homes)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_released_flags_keep_their_defaults():
    assert FLAGS.items() <= flags().items()


@pytest.mark.parametrize(
    ("now", "accepts"),
    [
        (["a", "b=1", "*", "c=2"], True),
        (["a", "b=1", "d=0", "*", "e=0", "c=2"], True),
        (["a", "b=1", "c=2"], True),
        (["a", "*", "b=1", "c=2"], False),
        (["a", "d=0", "b=1", "*", "c=2"], False),
        (["a", "b=3", "*", "c=2"], False),
        (["a", "b=1", "*", "c=2", "d"], False),
        (["a", "/", "b=1", "*", "c=2"], False),
        (["a", "b=1"], False),
    ],
)
def test_the_comparison_notices_a_broken_call(now, accepts):
    assert accepts_every_call(now, ["a", "b=1", "*", "c=2"]) is accepts
