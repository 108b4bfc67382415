import pytest
from typer.testing import CliRunner

from proofs.command.arguments import app


@pytest.fixture
def lemmata(tmp_path, monkeypatch):
    """The command, run in this process and in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "110")
    return lambda *arguments: CliRunner().invoke(app, list(arguments), catch_exceptions=False)
