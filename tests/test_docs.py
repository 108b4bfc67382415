"""The manual's examples that are not doctests, and its links.

In a `console` block, each `$ lemmata`, `$ pytest`, `$ cat` and `$ echo $?` line is run, in a folder
with a copy of examples/. Any output shown must match, apart from spacing; `...` matches anything.
Where none is shown, the command must only get past its input. A file that a command names and
examples/ lacks is the nearest `toml`, `latex` or `python` block above it. Such a block that no
command uses is run alone, and must pass. `<!-- slow -->` on the line above a block leaves it to
`pytest --slow`.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
LANGUAGES = {".toml": "toml", ".tex": "latex", ".py": "python"}
RUN = ("lemmata ", "pytest", "cat ", "echo $?")


@dataclass(frozen=True)
class Block:
    page: Path
    line: int
    language: str
    text: str
    slow: bool

    def as_parameter(self):
        name = f"{self.page.relative_to(ROOT)}:{self.line}"
        return pytest.param(self, id=name, marks=[pytest.mark.slow] if self.slow else [])


def tokens_of(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text("utf-8"))


def blocks_of(page):
    tokens = tokens_of(page)
    return [
        Block(page, token.map[0] + 1, token.info, token.content, "<!-- slow -->" in before.content)
        for before, token in pairwise(tokens[:1] + tokens)
        if token.type == "fence"
    ]


BLOCKS = [block for page in PAGES for block in blocks_of(page)]
SESSIONS = [block for block in BLOCKS if block.language == "console"]


def commands_of(session):
    """Each command, with the output shown for it."""
    parts = re.split(r"(?m)^\$ ((?:.*\\\n)*.*)\n", session.text)
    pairs = zip(parts[1::2], parts[2::2], strict=True)
    return [(command, shown) for command, shown in pairs if command.startswith(RUN)]


def files_of(session):
    """The blocks that stand for the files which a session reads, by name."""
    above = {b.language: b for b in BLOCKS if b.page == session.page and b.line < session.line}
    files, written = {}, set()
    for command, _ in commands_of(session):
        words = shlex.split(command, comments=True)
        for before, word in pairwise(words):
            name = word.partition("::")[0]
            language = LANGUAGES.get(Path(name).suffix)
            if before in ("--report", ">"):
                written.add(name)
            elif language in above and name not in written and not (ROOT / name).exists():
                files[name] = above[language]
    return files


USED = {block for session in SESSIONS for block in files_of(session).values()}


def alone(language):
    return [b.as_parameter() for b in BLOCKS if b.language == language and b not in USED]


def matches(shown, printed):
    parts = [re.escape(" ".join(part.split())) for part in shown.split("...")]
    return re.fullmatch(".*".join(parts), " ".join(printed.split())) is not None


@pytest.fixture
def shell(tmp_path, monkeypatch):
    if not shutil.which("sh"):
        pytest.skip("needs sh")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    monkeypatch.setenv("COLUMNS", "110")
    monkeypatch.setenv("PYTHONUTF8", "1")
    return lambda command: subprocess.run(
        ["sh", "-c", command], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
    )


def require_success(shell, command, name, block):
    Path(name).write_text(block.text, "utf-8")
    done = shell(f"{command} {name}")
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("session", [s.as_parameter() for s in SESSIONS if commands_of(s)])
def test_commands_print_what_is_shown(shell, session):
    for name, block in files_of(session).items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(block.text, "utf-8")
    status = 0
    for command, shown in commands_of(session):
        done = shell(command.replace("echo $?", f"echo {status}"))
        status, transcript = done.returncode, f"$ {command}\n{done.stdout}"
        if shown.strip():
            assert matches(shown, done.stdout), transcript
        if not shown.strip(". \n"):
            assert status in ((0, 1) if command.startswith("lemmata check") else (0,)), transcript


@pytest.mark.parametrize("block", alone("toml"))
def test_claims_files_come_out_as_expected(shell, block):
    tables = tomllib.loads(block.text)
    if "claim" in tables:
        require_success(shell, "lemmata check", "page.toml", block)
    elif not {"tool", "project"} & set(tables):
        require_success(shell, "lemmata derive 0 --file", "page.toml", block)


@pytest.mark.parametrize("block", [p for p in alone("latex") if "% lemmata:" in p.values[0].text])
def test_manuscripts_come_out_as_expected(shell, block):
    require_success(shell, "lemmata check", "page.tex", block)


@pytest.mark.parametrize("block", alone("python"))
def test_python_runs(shell, block):
    if re.search(r"(?m)^audits? = ", block.text):
        require_success(shell, "lemmata check", "page.py", block)
    elif re.search(r"(?m)^def test_", block.text):
        require_success(shell, "pytest", "test_page.py", block)
    else:
        require_success(shell, shlex.quote(sys.executable), "page.py", block)


def links_of(page):
    spans = [span for token in tokens_of(page) for span in token.children or ()]
    links = [urlsplit(span.attrs.get("href") or span.attrs.get("src") or "") for span in spans]
    return [
        ((page.parent / unquote(link.path)).resolve() if link.path else page, link.fragment)
        for link in links
        if (link.path or link.fragment) and not link.scheme
    ]


def anchors_of(page):
    tokens = tokens_of(page)
    titles = [tokens[n + 1].content for n, t in enumerate(tokens) if t.type == "heading_open"]
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_relative_links_resolve(page):
    broken = [
        f"{target}#{anchor}"
        for target, anchor in links_of(page)
        if not target.exists() or (anchor and unquote(anchor) not in anchors_of(target))
    ]
    assert not broken


def test_the_comparison_ignores_spacing_and_nothing_else():
    assert matches("1  refuted\n...\nx = -1\n", "1 refuted  by search\n   x = -1")
    assert not matches("1 proved ...", "1 refuted")
    assert not matches("1 refuted", "1 refuted\nand more")
