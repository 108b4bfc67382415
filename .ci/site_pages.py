"""What `make docs` adds to docs/: the README, the examples, the reference and the contents."""

import importlib
import re
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

ROOT = Path(__file__).parent.parent
_STYLE = (
    ".rst-content table.docutils td { white-space: normal } .wy-nav-content { max-width: 60em }"
)
PACKAGES = ("proofs", "symbolic", "numeric")


def public_modules(*names: str) -> Iterator[ModuleType]:
    """Each package, and after it the subpackages that it exports."""
    for module in map(importlib.import_module, names):
        yield module
        members = (getattr(module, name) for name in getattr(module, "__all__", ()))
        inner = (x.__name__ for x in members if isinstance(x, ModuleType))
        yield from public_modules(*(name for name in inner if name.startswith(module.__name__)))


def reference_page(module: ModuleType) -> str:
    members = {name: getattr(module, name) for name in getattr(module, "__all__", ())}
    blocks = [f"# `{module.__name__}`", module.__doc__ or ""]
    for name, member in sorted(members.items(), key=lambda item: item[0].lower()):
        if isinstance(member, ModuleType):
            blocks.append(f"## {name}\n\nSee [`{member.__name__}`]({member.__name__}.md).")
            continue
        # Where it is defined, since a module of the same name may hide it from a static reader.
        is_defined = getattr(member, "__name__", None) == name
        home = member.__module__ if is_defined else module.__name__
        blocks.append(f"::: {home}.{name}\n    options: {{heading: '{name}', toc_label: '{name}'}}")
    return "\n\n".join(blocks)


def on_config(config: Any) -> None:
    """The contents follow the README's table of pages."""
    rows = (row for row in (ROOT / "README.md").read_text("utf-8").splitlines() if row[:1] == "|")
    listed = dict.fromkeys(re.findall(r"\(docs/([^)#]+\.md)", "\n".join(rows)))
    pages = sorted(path.relative_to(ROOT / "docs").as_posix() for path in ROOT.glob("docs/**/*.md"))
    ordered = [*listed, *(page for page in pages if page not in listed)]
    config.nav = [
        {"Home": "index.md"},
        {"Manual": [page for page in ordered if not page.startswith("papers/")]},
        {"Audited papers": [page for page in ordered if page.startswith("papers/")]},
        {"Reference": [{m.__name__: f"api/{m.__name__}.md"} for m in public_modules(*PACKAGES)]},
        {"Contributing": "CONTRIBUTING.md"},
    ]


def on_files(files: Any, config: Any) -> None:
    from mkdocs.structure.files import File

    texts = {f"api/{m.__name__}.md": reference_page(m) for m in public_modules(*PACKAGES)}
    for source, page in (("README.md", "index.md"), ("CONTRIBUTING.md", "CONTRIBUTING.md")):
        texts[page] = (ROOT / source).read_text("utf-8").replace("](docs/", "](")
    texts["site.css"] = _STYLE
    for page, text in texts.items():
        files.append(File.generated(config, page, content=text))
    for path in (ROOT / "CITATION.cff", *ROOT.glob("examples/*")):
        if path.is_file() and path.suffix != ".md":
            place = path.relative_to(ROOT).as_posix()
            files.append(File.generated(config, place, abs_src_path=str(path)))


def on_page_markdown(markdown: str, **_: Any) -> str:
    """The top of the repository and docs/ are one folder in the site."""
    markdown = markdown.replace("../README.md", "index.md")
    return re.sub(r"\.\./(?=examples/|CONTRIBUTING\.md|CITATION\.cff)", "", markdown)
