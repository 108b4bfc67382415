"""Folders, archives, Markdown and notebooks."""

import gzip
import io
import json
import random
import tarfile
import zipfile

import pytest

from proofs.document import Printed, Title
from proofs.readers.files import archives, read_audits
from symbolic.errors import InputError

PAPER = {
    "figure.tex": r"\documentclass{standalone}\begin{document}\[ 5 = 5 \]\end{document}",
    "letter.tex": "\\documentclass{letter}\n\\begin{document}Dear editor\\end{document}",
    "root.tex": "\\documentclass{article}\n\\begin{document}\n\\input{parts/one}\n\\end{document}",
    "parts/one.tex": "Text.\n% lemmata: claim\n\\[ 1 + 1 = 2 \\]\n",
}


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return data.getvalue()


def tarred(files, *extra):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w:gz") as archive:
        for name, text in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(text)
            archive.addfile(entry, io.BytesIO(text.encode()))
        for entry in extra:
            archive.addfile(entry)
    return data.getvalue()


def claims_in(tmp_path, name, data):
    (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    return [(claim.location, claim.says) for claim in read_audits(name)[0].claims]


@pytest.mark.parametrize(
    ("name", "pack"), [("a.zip", zipped), ("a.tar.gz", tarred), ("2401", tarred)]
)
def test_an_archive_is_read_from_its_main_file_and_not_unpacked(tmp_path, name, pack):
    assert claims_in(tmp_path, name, pack(PAPER)) == [(f"{name}/parts/one.tex:3", "$1 + 1 = 2$")]
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_a_folder_is_read_from_its_main_file(tmp_path):
    for name, text in PAPER.items():
        (tmp_path / "paper" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "paper" / name).write_text(text)
    assert [claim.location for claim in read_audits("paper")[0].claims] == ["paper/parts/one.tex:3"]


def test_a_paper_of_one_file_comes_without_a_tar(tmp_path):
    assert len(claims_in(tmp_path, "a.gz", gzip.compress(PAPER["parts/one.tex"].encode()))) == 1


def test_two_papers_are_named_and_either_can_be_chosen(tmp_path):
    text = "\\documentclass{article}\n% lemmata: claim\n\\[ 1 = 1 \\]"
    with pytest.raises(InputError, match=r"name one of two.zip/a.tex, two.zip/b.tex"):
        claims_in(tmp_path, "two.zip", zipped({"a.tex": text, "b.tex": text}))
    assert read_audits("two.zip/b.tex")[0].claims[0].location == "two.zip/b.tex:3"


def test_an_input_cannot_leave_the_archive(tmp_path):
    (tmp_path / "secret.tex").write_text("% lemmata: claim\n\\[ 7 = 7 \\]")
    with pytest.warns(UserWarning, match="outside"):
        assert claims_in(tmp_path, "a.zip", zipped({"a.tex": r"\input{../secret}"})) == []


def _link():
    entry = tarfile.TarInfo("link.tex")
    entry.type, entry.linkname = tarfile.SYMTYPE, "root.tex"
    return entry


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (zipped(PAPER | {"../up.tex": ""}), "leads outside"),
        (tarred(PAPER | {"/top.tex": ""}), "leads outside"),
        (tarred(PAPER, _link()), "is a link"),
        (zipped({"big.png": "0" * 30_000}), "past the limit"),
        (tarred({"a" * 30_000: ""}), "past the limit"),
        (zipped(PAPER)[:-30], "damaged"),
        (zipped({"data.csv": "1"}), "no .tex"),
        (b"%PDF-1.7", "TeX Source"),
    ],
    ids=["up", "absolute", "link", "large", "header", "cut short", "no paper", "pdf"],
)
def test_what_is_refused_says_why(tmp_path, monkeypatch, data, cause):
    monkeypatch.setattr(archives, "MAX_UNPACKED_BYTES", 25_000)
    with pytest.raises(InputError, match=cause):
        claims_in(tmp_path, "paper", data)


NOTES = r"""---
title: "Notes"
---
# Squares {#sec-squares}

It costs $5, or 10% more. <!-- $$ 1 = 2 $$ --> Write `$$ 1 = 3 $$`.

```python
open("ran", "w")  # $$ 1 = 4 $$
```
<!-- lemmata: x: real; claim all -->
$$
(x + 1)^2

= x^2 + 2x + 1
$$ {#eq-square}

> $$
> \begin{align} 2x &= x + x \end{align}
> $$

```math
3x = 2x + x
```
"""
SAYS = ["$(x + 1)^2 = x^2 + 2x + 1$", "$2x = x + x$", "$3x = 2x + x$"]


def test_markdown_keeps_its_lines_and_leaves_out_code(tmp_path):
    found = claims_in(tmp_path, "notes.qmd", NOTES)
    assert found == list(zip(("notes.qmd:15", "notes.qmd:19", "notes.qmd:23"), SAYS, strict=True))
    audit = read_audits("notes.qmd")[0]
    assert (audit.title, audit.claims[0].id) == ("Notes", "eq-square")


def _notebook():
    code = {"cell_type": "code", "source": ["open('ran', 'w')  # $$ 1 = 5 $$"], "outputs": []}
    cells = [code, {"cell_type": "markdown", "source": NOTES.splitlines(keepends=True)}]
    return json.dumps({"cells": cells, "nbformat": 4}, indent=1)


def test_a_notebook_is_located_in_its_file_and_never_run(tmp_path):
    found = claims_in(tmp_path, "notes.ipynb", _notebook())
    assert [says for _, says in found] == SAYS
    assert "3x = 2x + x" in _notebook().splitlines()[int(found[2][0].split(":")[1]) - 1]
    assert not (tmp_path / "ran").exists()


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", ["a.zip", "a.tar.gz", "a.md", "a.ipynb"])
def test_damaged_files_are_read_or_refused(tmp_path, name):
    whole = {"a.zip": zipped(PAPER), "a.tar.gz": tarred(PAPER), "a.md": NOTES.encode()}
    pick = random.Random(0)
    for _ in range(60):
        data = bytearray(whole.get(name) or _notebook().encode())
        for _ in range(pick.randint(1, 4)):
            start = pick.randrange(len(data))
            data[start : start + pick.randint(0, 3)] = pick.choices(b'$`\\{}"\n<\xff#', k=2)
        try:
            claims_in(tmp_path, name, bytes(data))
        except InputError as error:
            assert name in str(error)


def test_headings_and_rows_get_the_numbers_that_tex_gives(tmp_path):
    (tmp_path / "a.tex").write_text(r"""\documentclass{article}\numberwithin{equation}{section}
        \section{One} \begin{equation} a = \begin{cases} 1 \\ 2 \end{cases} \end{equation}
        \section*{Aside} \[ b = 1 \]
        \section{Two on $x$} \begin{align} c &= 1 \nonumber \\ &= 2 \\ d &= 3 \tag{A} \end{align}
        \begin{subequations}\begin{gather} e = 1 \\ f = 1 \end{gather}\end{subequations}
        \appendix \section{Last} \begin{multline} g = 1 \\ + 2 \end{multline}""")
    parts = read_audits("a.tex")[0].document.parts
    titles = [(part.number, part.text) for part in parts if isinstance(part, Title)]
    assert titles == [("1", "One"), ("", "Aside"), ("2", "Two on $x$"), ("A", "Last")]
    numbers = [[row.number for row in part.rows] for part in parts if isinstance(part, Printed)]
    assert numbers == [["1.1"], [""], ["", "2.1", "A"], ["2.2a", "2.2b"], ["", "A.1"]]
