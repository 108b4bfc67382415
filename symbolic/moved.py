"""Keeps a released import path working after its module or package has moved.

The old path gives the very module that the new one does, by `import`, as an attribute of its
package and in a pickle. Nothing is imported until it is asked for.
"""

import sys
from collections.abc import Mapping
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

_MOVED: dict[str, str] = {}
_UNHOOKED: set[str] = set()


def forward(moves: Mapping[str, str]) -> None:
    """Let each old dotted path stand for its new one. A package takes its submodules along.

    A module that was renamed inside a moved package is listed under that package's new name.
    """
    if not _MOVED:
        # Ahead of the usual finder, which would load a moved package's submodules a second time.
        sys.meta_path.insert(0, _Forwarder())
    _MOVED.update(moves)
    _UNHOOKED.update(old.rpartition(".")[0] for old in moves)
    for package in _UNHOOKED & sys.modules.keys():
        _forward_attributes(sys.modules[package])


def _forward_attributes(package: ModuleType) -> None:
    _UNHOOKED.discard(package.__name__)
    own = vars(package).get("__getattr__")

    def attribute(name: str) -> Any:
        if f"{package.__name__}.{name}" in _MOVED:
            return import_module(f"{package.__name__}.{name}")
        if own:
            return own(name)
        raise AttributeError(f"module {package.__name__!r} has no attribute {name!r}")

    vars(package)["__getattr__"] = attribute


class _Forwarder:
    """The finder and the loader of old paths."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        parent, _, child = name.rpartition(".")
        if parent in _UNHOOKED and parent in sys.modules:
            # A submodule becomes an attribute by being imported, so this is soon enough.
            _forward_attributes(sys.modules[parent])
        new = name
        if any(parent == old or parent.startswith(f"{old}.") for old in _MOVED):
            new = f"{import_module(parent).__name__}.{child}"
        new = _MOVED.get(new, new)
        if new == name or not (found := find_spec(new)):
            return None
        spec = ModuleSpec(name, self, origin=found.origin, loader_state=new)  # type: ignore[arg-type]
        spec.submodule_search_locations = found.submodule_search_locations
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, placeholder: Any) -> None:
        sys.modules[placeholder.__name__] = import_module(placeholder.__spec__.loader_state)
