import textwrap

import pytest

from proofs.readers.manuscript import read_manuscript


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Write `paper.tex` and any other files into a folder of their own, and read the manuscript."""
    folder = tmp_path / "paper"
    folder.mkdir()
    monkeypatch.chdir(folder)

    def write_and_read(text, files=None):
        for name, content in {"paper.tex": text, **(files or {})}.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(textwrap.dedent(content).lstrip("\n"), encoding="utf-8")
        return read_manuscript("paper.tex")

    return write_and_read
