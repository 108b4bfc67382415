"""The papers' models live outside the engines, and are still found where they were released."""

import subprocess
import sys
from importlib import import_module

import pytest


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("symbolic.pontryagin.radiochemotherapy", "symbolic.applications.radiochemotherapy"),
        ("numeric.pontryagin.radiochemotherapy", "numeric.applications.radiochemotherapy"),
        ("symbolic.impulsive.atracurium", "symbolic.applications.atracurium"),
        ("symbolic.lyapunov.feedback", "symbolic.applications.compensated_feedback"),
    ],
)
def test_a_released_path_gives_the_same_module(old, new):
    package, _, name = old.rpartition(".")
    for program in (f"from {package} import {name} as old", f"import {old} as old"):
        check = f"{program}; import {new} as new; assert old is new"
        subprocess.run([sys.executable, "-c", check], check=True)


@pytest.mark.parametrize(
    ("engine", "application", "name"),
    [
        ("impulsive", "atracurium", "atracurium_loop"),
        ("impulsive", "atracurium", "atracurium_plant"),
        ("lyapunov", "compensated_feedback", "CompensatedFeedback"),
        ("lyapunov", "compensated_feedback", "closed_loop"),
        ("pontryagin.radiochemotherapy.model", "radiochemotherapy", "Tumour"),
    ],
)
def test_a_released_name_is_the_same_object(engine, application, name):
    old = getattr(import_module(f"symbolic.{engine}"), name)
    assert old is getattr(import_module(f"symbolic.applications.{application}"), name)


def test_no_engine_loads_an_application():
    engines = "symbolic.impulsive, symbolic.lyapunov, symbolic.pontryagin, numeric.pontryagin"
    check = f"import sys, {engines}; assert not any('applications' in m for m in sys.modules)"
    subprocess.run([sys.executable, "-c", check], check=True)
