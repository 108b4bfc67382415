"""Oversized input through the real command, and the table of limits against the code."""

import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from proofs.kernel.matrices import MAX_MATRIX_SIDE
from proofs.kernel.term import MAX_EXACT_BITS
from proofs.readers.files import archives, main_file, markdown, text, toml_text
from proofs.readers.latex import derivatives, groups, terms, tokens
from proofs.readers.manuscript import directives, files, macros, scanning
from proofs.readers.syntax import limits
from proofs.running import settings
from proofs.running.allowance import reading_allowance
from proofs.running.audits import run_audit
from proofs.running.sources import read_limited
from symbolic import InputError

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="enforced on Linux")


def test_the_manual_states_the_limits_in_force():
    page = (Path(__file__).parent.parent / "docs" / "limits.md").read_text("utf-8")
    stated = [int(value.replace(",", "")) for value in re.findall(r"(?m)\| ([\d,]+) \|$", page)]
    assert stated == [
        *(text.MAX_FILE_BYTES, markdown.MAX_NOTEBOOK_BYTES, archives.MAX_UNPACKED_BYTES),
        *(archives.MAX_MEMBERS, main_file.MAX_DEPTH),
        *(toml_text.MAX_NESTING, limits.MAX_CHARACTERS, limits.MAX_NESTING),
        *(4 * limits.MAX_NESTING, limits.MAX_TERM_DEPTH, 5 * limits.MAX_NESTING),
        *(limits.MAX_DIGITS, limits.MAX_DECIMAL_EXPONENT, MAX_EXACT_BITS, limits.MAX_FACTORIAL),
        *(limits.MAX_DERIVATIVE_ORDER, MAX_MATRIX_SIDE, limits.MAX_MATRIX_POWER),
        *(tokens.MAX_CHARACTERS, terms.MAX_TRANSLATION, groups.MAX_NESTING, derivatives.MAX_ORDER),
        *(files.MAX_INPUTS, files.MAX_CHARACTERS, scanning.MAX_EVENTS, directives.MAX_CHARACTERS),
        *(macros.MAX_DEPTH, macros.MAX_EXPANSION, macros.MAX_TOTAL_EXPANSION),
        *(settings.DEFAULT_TIMEOUT, settings.LEAST_READING_TIMEOUT),
        *(settings.LEAST_MANUSCRIPT_TIMEOUT, settings.DEFAULT_MEMORY),
    ]


def claims_file(says, let=""):
    return f'symbols.x = "real"\n[let]\n{let}\n[[claim]]\nid = 1\nsays = "{says}"'


def doubling(first, step, levels=60):
    steps = (f'a{n + 1} = "{step.replace("a", f"a{n}")}"' for n in range(levels))
    return claims_file(f"a{levels} = 0", "\n".join([f'a0 = "{first}"', *steps]))


def manuscript(preamble):
    return f"{preamble}\n% lemmata: claim\n\\[ \\m = 1 \\]"


DOUBLING_MACROS = "".join(rf"\def\{'m' * n}{{\m{'m' * n}+\m{'m' * n}}}" for n in range(1, 40))
OVERSIZED = {
    "tower.toml": (claims_file("9^9^9 = 1"), "too large"),
    "brackets.toml": (claims_file("(" * 10_000 + "x" + ")" * 10_000 + " = x"), "nest more than"),
    "numbers.toml": (doubling("3", "a*a"), "too large"),
    "matrices.toml": (doubling("[[x]]", "[[a, a], [a, a]]"), "not 256 by 256"),
    "recursion.tex": (manuscript(r"\newcommand{\m}{\m\m}"), "calls itself"),
    "macros.tex": (manuscript(DOUBLING_MACROS), "grows past the limit"),
}


@pytest.mark.parametrize("name", OVERSIZED)
def test_oversized_input_is_refused_within_the_smallest_memory_cap(tmp_path, name):
    source, cause = OVERSIZED[name]
    (tmp_path / name).write_text(source)
    command = [sys.executable, "-m", "proofs.command", "check", name, "--memory", "512", "--json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert re.match(rf"error: {name}:\d+: .*{cause}", done.stderr)


def test_a_file_that_reads_itself_in_is_read_once(tmp_path):
    (tmp_path / "loop.tex").write_text(manuscript(r"\newcommand{\m}{1}\input{loop}"))
    command = [sys.executable, "-m", "proofs.command", "check", "loop.tex", "--memory", "512"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "1 claim: 1 proved." in done.stdout
    assert r"Not read: loop.tex:1: \input{loop} is a loop" in done.stdout


@on_linux
@pytest.mark.parametrize("stage", ["proofs.checking.validate", "proofs.readers.files._read"])
def test_a_file_that_takes_too_long_to_read_is_refused(tmp_path, monkeypatch, stage):
    def endless(*_):
        while True:
            sum(range(1000))

    path = tmp_path / "long.toml"
    path.write_text(claims_file("x = x"))
    monkeypatch.setattr(settings.Settings, "reading_timeout", 0.5)
    monkeypatch.setattr(stage, endless)
    with pytest.raises(InputError, match=r"long\.toml: reading it takes more than .* 0\.5 s"):
        run_audit(*read_limited(str(path), settings.Settings()))


@on_linux
@pytest.mark.parametrize(("name", "seconds"), [("few.toml", 10), ("book.TEX", 600)])
def test_a_short_limit_on_each_claim_leaves_time_to_read_the_file(name, seconds):
    with reading_allowance(name, settings.Settings(timeout=1)):
        assert round(signal.getitimer(signal.ITIMER_VIRTUAL)[0]) == seconds


@on_linux
def test_reading_is_capped_in_memory_and_leaves_the_process_as_it_was():
    import resource

    before = resource.getrlimit(resource.RLIMIT_AS), signal.getsignal(signal.SIGVTALRM)
    refusal = pytest.raises(InputError, match="big: reading it takes more than the limit of 512 MB")
    with refusal, reading_allowance("big", settings.Settings(memory=512)):
        bytes(2**30)
    assert (resource.getrlimit(resource.RLIMIT_AS), signal.getsignal(signal.SIGVTALRM)) == before
    assert signal.getitimer(signal.ITIMER_VIRTUAL) == (0, 0)
