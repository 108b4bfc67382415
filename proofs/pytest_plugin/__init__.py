"""Makes pytest collect `*.claims.toml`, one test a claim.

pytest loads this module in every project where Lemmata is installed, so it imports nothing more
until it meets a claims file.
"""

from pathlib import Path

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("lemmata", "claims files (*.claims.toml)")
    for name, text in (
        ("timeout", "seconds allowed for each claim (default 60)"),
        ("memory", "MB of memory allowed for each claim (default 4096)"),
        ("seed", "seed of the counterexample search (default 0)"),
    ):
        group.addoption(f"--lemmata-{name}", metavar="N", help=text)
        parser.addini(f"lemmata_{name}", text, default="")
    text = "fail a claim that is supported but not proved"
    group.addoption("--lemmata-strict", action="store_true", help=text)
    parser.addini("lemmata_strict", text, type="bool", default=False)


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if not file_path.name.lower().endswith(".claims.toml"):
        return None
    from proofs.pytest_plugin.items import ClaimsFile

    return ClaimsFile.from_parent(parent, path=file_path)
