import json
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("arguments", "status", "conclusion"),
    [
        (["x' = y; dy/dt = -x - y^3"], 0, "globally asymptotically stable"),
        (["x+ = 2*x"], 1, "unstable"),
        (["x' = x", "-V", "x^2"], 3, "not shown"),
        (["x' = -a*x", "--let", "a: [1, 2]"], 0, "globally asymptotically stable"),
        (["x' = 1 - x", "--equilibrium", "1", "--rate"], 0, "exponentially stable"),
        (["x' = -x + u", "--input", "u"], 0, "input-to-state stable"),
        (["x' = -x", "or", "x' = -x^3"], 0, "globally asymptotically stable"),
        (["x' = -x", "--initial", "x <= 1", "--unsafe", "x >= 2"], 0, "safe"),
        (["x' = -x/(1 + s)^2", "--time", "s", "-V", "x^2"], 0, "stable"),
    ],
)
def test_the_status_follows_the_conclusion(lemmata, arguments, status, conclusion):
    done = lemmata("stability", *arguments, "--json")
    assert (done.exit_code, json.loads(done.stdout)["conclusion"]) == (status, conclusion)


def test_a_report_shows_the_region_and_replaces_itself(lemmata):
    for _ in range(2):
        done = lemmata(
            "stability", "x' = x^3 - x", "y' = y^3 - y", "--degree", "2", "--report", "r.md"
        )
        assert done.exit_code == 0 and "region of attraction: " in done.stdout
    assert "Region of attraction" in Path("r.md").read_text()
    assert Path("r-figures/1.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "give the system's equations"),
        (["x = -x"], "an equation must look like"),
        (["x' = -x", "x' = x"], "two equations for x"),
        (["x' = -x", "y+ = y"], "all of a flow"),
        (["x' = -x +"], "x' = -x +"),
        (["x' = 1 - x"], "not an equilibrium"),
        (["x' = -x", "--initial", "x < 0"], "go together"),
        (["x' = -x", "--domain", "x < 1"], "--domain goes with --candidate"),
        (["x' = -x", "--let", "x = 2"], "must be a free name"),
        (["x' = -x", "--report", "r.sarif"], "must end in"),
    ],
)
def test_bad_input_is_named(lemmata, arguments, message):
    done = lemmata("stability", *arguments)
    assert done.exit_code == 2 and message in done.stderr
