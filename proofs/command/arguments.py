"""The command's arguments and help. The work is imported only once they have been read."""

from dataclasses import replace
from functools import partial
from typing import Annotated, Any

import typer
from typer import Argument, Option

from proofs.command.errors import exiting
from proofs.papers import NAMES
from proofs.running.settings import DEFAULT_MEMORY, DEFAULT_TIMEOUT, Settings
from symbolic.errors import InputError

_STATUSES = (
    "Exit status: 0 every claim is as expected; 1 one is decided against its expectation; "
    "2 bad input; 3 none is against, but one that was asked for is undecided."
)

app = typer.Typer(
    help="Derive the formulas of control theory, and check whether a printed one is right.",
    epilog="Try: lemmata check -e 'sqrt(x^2) = x'",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["--help", "-h"]},
)

Texts = list[str] | None
Let = Annotated[
    Texts,
    Option(
        "--let",
        metavar="TEXT",
        help="Declare 'x: positive' or define 'A = [[1, 2], [3, 4]]'. May be repeated.",
    ),
]
Assume = Annotated[
    Texts, Option("--assume", metavar="TEXT", help="Assume 'a < b'. May be repeated.")
]
Json = Annotated[bool, Option("--json", help="Print JSON, and nothing else, on standard output.")]
Strict = Annotated[bool, Option("--strict", help="Count a supported claim as a failure.")]
Only = Annotated[Texts, Option("--only", metavar="ID", help="Check this claim. May be repeated.")]
Report = Annotated[
    Texts,
    Option(
        "--report",
        metavar="FILE",
        help="Write a .html, .tex, .md or .sarif report. May be repeated.",
    ),
]
Jobs = Annotated[
    int | None,
    Option("--jobs", "-j", metavar="N", help="Worker processes.  [default: the cores, up to 8]"),
]
Timeout = Annotated[
    float, Option("--timeout", metavar="SECONDS", help="Time allowed for each claim or formula.")
]
Memory = Annotated[int, Option("--memory", metavar="MB", help="Memory allowed for each worker.")]
Seed = Annotated[int, Option("--seed", metavar="N", help="Seed of the counterexample search.")]
Verbose = Annotated[
    bool,
    Option(
        "--verbose",
        "-v",
        help="List every claim, with its proof steps and notes, and what was not checked.",
    ),
]
NoCache = Annotated[
    bool, Option("--no-cache", help="Neither use nor keep the results of earlier runs.")
]


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"lemmata {version('lemmata')}")
        raise typer.Exit


@app.callback()
def _lemmata(
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command(epilog=_STATUSES)
@exiting
def check(
    files: Annotated[Texts, Argument(metavar="FILE", hidden=True)] = None,
    statements: Annotated[
        Texts,
        Option(
            "--expression",
            "-e",
            metavar="STATEMENT",
            help="Check this statement, in which undeclared names are real. May be repeated.",
        ),
    ] = None,
    let: Let = None,
    assume: Assume = None,
    preamble: Annotated[
        Texts,
        Option(
            "--preamble",
            metavar="FILE",
            help="Lend a manuscript the macros of this file. May be repeated.",
        ),
    ] = None,
    infer: Annotated[
        bool,
        Option("--infer", help="Also read the displays of a manuscript that no comment marks."),
    ] = False,
    annotate: Annotated[
        str | None,
        Option(
            "--annotate",
            metavar="OUT.tex",
            help="Write a copy of a manuscript with the inferred reading as comments.",
        ),
    ] = None,
    watch: Annotated[bool, Option("--watch", help="Check again whenever a file is saved.")] = False,
    no_cache: NoCache = False,
    json: Json = False,
    strict: Strict = False,
    only: Only = None,
    report: Report = None,
    jobs: Jobs = None,
    timeout: Timeout = DEFAULT_TIMEOUT,
    memory: Memory = DEFAULT_MEMORY,
    seed: Seed = 0,
    verbose: Verbose = False,
) -> int:
    """Check claims files, manuscripts or single statements.

    A FILE is a manuscript (.tex, .md, .qmd, .ipynb), a folder, .zip or .tar.gz that holds one, a
    claims file (.toml), or an audit in Python (.py), which is run.
    """
    from proofs.command import watching
    from proofs.command.checking import Outputs, check_sources
    from proofs.command.inputs import check_inputs
    from proofs.running.cache import Cache

    settings = Settings(seed=seed, strict=strict, timeout=timeout, memory=memory, jobs=jobs)
    settings = replace(settings, preamble=tuple(preamble or ()), infer=infer)
    sources = check_inputs(files or [], statements or [], let or [], assume or [], settings)
    if watch and not files:
        raise InputError("--watch needs a file to watch")
    outputs = Outputs(report or [], annotate, json, verbose)
    run = partial(
        check_sources, sources, settings, only or [], outputs, None if no_cache else Cache(settings)
    )
    return watching.watch(run, [*(files or ()), *settings.preamble]) if watch else run()


@app.command(
    help="Run the bundled audits of published papers.\n\n"
    f"A NAME is one of {', '.join(NAMES)}. With no NAME, all are run.",
    epilog=_STATUSES,
)
@exiting
def papers(
    names: Annotated[Texts, Argument(metavar="NAME", hidden=True)] = None,
    no_cache: NoCache = False,
    json: Json = False,
    strict: Strict = False,
    only: Only = None,
    report: Report = None,
    jobs: Jobs = None,
    timeout: Timeout = DEFAULT_TIMEOUT,
    memory: Memory = DEFAULT_MEMORY,
    seed: Seed = 0,
    verbose: Verbose = False,
) -> int:
    from proofs.command.checking import Outputs, check_sources
    from proofs.command.inputs import paper_inputs
    from proofs.running.cache import Cache

    settings = Settings(seed=seed, strict=strict, timeout=timeout, memory=memory, jobs=jobs)
    sources = paper_inputs(names or [])
    cache = None if no_cache else Cache(settings, bundled=True)
    return check_sources(
        sources, settings, only or [], Outputs(report or [], None, json, verbose), cache
    )


# Unknown options pass, so an expression may begin with a minus sign; -h would catch "-sinh(x)".
@app.command(context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]})
@exiting
def derive(
    expression: Annotated[str, Argument(metavar="EXPRESSION", hidden=True)],
    let: Let = None,
    assume: Assume = None,
    file: Annotated[
        str | None,
        Option("--file", metavar="CLAIMS", help="Use this file's symbols and definitions."),
    ] = None,
    format: Annotated[
        str,
        Option("--format", metavar="FORMAT", help="text, latex, sympy, numpy, c or octave."),
    ] = "text",
    digits: Annotated[
        int | None, Option("--digits", metavar="N", help="Give numbers to this many digits.")
    ] = None,
    timeout: Timeout = DEFAULT_TIMEOUT,
    memory: Memory = DEFAULT_MEMORY,
) -> int:
    """Print an expression's closed form, as mathematics or as code.

    An EXPRESSION is such as 'gramian(A, B, T)' or 'diff(x^x, x)'. Undeclared names are real.
    """
    from proofs.command.deriving import print_closed_form
    from proofs.command.inputs import derive_scope

    settings = Settings(timeout=timeout, memory=memory, jobs=1)
    scope = derive_scope(file, let or [], assume or [], settings)
    return print_closed_form(expression, scope, settings, format=format, digits=digits)


def _repeated(flag: str, metavar: str, text: str) -> Any:
    return Option(flag, metavar=metavar, help=f"{text} May be repeated.")


@app.command(epilog="Exit status: 0 it is shown; 1 it is unstable; 2 bad input; 3 not shown.")
@exiting
def stability(
    equations: Annotated[Texts, Argument(metavar="EQUATION", hidden=True)] = None,
    candidate: Annotated[
        str | None,
        Option(
            "--candidate", "-V", metavar="TEXT", help="Check this V or barrier, with no search."
        ),
    ] = None,
    domain: Annotated[Texts, _repeated("--domain", "TEXT", "Keep to 'abs(x) < 1'.")] = None,
    equilibrium: Annotated[
        str | None, Option("--equilibrium", metavar="POINT", help="Such as 'pi, 0'.")
    ] = None,
    time: Annotated[
        str | None, Option("--time", metavar="NAME", help="The time, if the system varies.")
    ] = None,
    degree: Annotated[
        int | None, Option("--degree", metavar="N", help="The highest degree to search.")
    ] = None,
    initial: Annotated[Texts, _repeated("--initial", "TEXT", "Where motions start.")] = None,
    unsafe: Annotated[Texts, _repeated("--unsafe", "TEXT", "Where they must not go.")] = None,
    rate: Annotated[bool, Option("--rate", help="Prove an exponential rate.")] = False,
    inputs: Annotated[Texts, _repeated("--input", "NAME", "Bound this input's effect.")] = None,
    let: Let = None,
    assume: Assume = None,
    json: Json = False,
    report: Report = None,
    timeout: Annotated[
        float, Option("--timeout", metavar="SECONDS", help="Time allowed in all.")
    ] = DEFAULT_TIMEOUT,
    memory: Memory = DEFAULT_MEMORY,
    seed: Seed = 0,
) -> int:
    """Find or check a Lyapunov function, a barrier or a rate of decay.

    An EQUATION is such as "x' = y", or for a map "x+ = x/2". The word or between equations starts
    another mode of a switched system. Undeclared names are real constants.
    """
    from proofs.command.inputs import derive_scope
    from proofs.command.stability import print_stability
    from proofs.command.systems import Request

    settings = Settings(seed=seed, timeout=timeout, memory=memory, jobs=1)
    sets = initial or [], unsafe or []
    request = Request(
        equations or [],
        candidate,
        domain or [],
        equilibrium,
        time,
        degree,
        *sets,
        rate,
        inputs or [],
    )
    scope = derive_scope(None, let or [], assume or [], settings)
    return print_stability(request, scope, settings, report or [], as_json=json)
