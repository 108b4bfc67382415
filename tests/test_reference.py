"""The API reference is made from docstrings, so each public name needs one of its own."""

import re
import runpy
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SITE = runpy.run_path(str(ROOT / ".ci" / "site_pages.py"))


@pytest.mark.parametrize("package", SITE["PACKAGES"])
def test_every_public_function_and_class_has_a_docstring(package):
    def is_bare(name, member):
        # A dataclass without a docstring is given its signature as one.
        return callable(member) and (member.__doc__ or f"{name}(").startswith(f"{name}(")

    assert not [
        f"{module.__name__}.{name}"
        for module in SITE["public_modules"](package)
        for name in getattr(module, "__all__", ())
        if is_bare(name, getattr(module, name))
    ]


def test_the_citation_names_the_current_version():
    cited = re.search(r"(?m)^version: (.*)", (ROOT / "CITATION.cff").read_text("utf-8"))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert cited[1] == project["version"]
