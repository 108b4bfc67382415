import math
import multiprocessing
import tracemalloc

import numba
import numpy as np
import pytest
import sympy
from matplotlib.figure import Figure

from numeric.impulsive import basins, plot_basins, plot_sweep, simd, simulate, sweep
from symbolic import InputError
from symbolic.impulsive import Modulation, Plant, PulseLoop

PLANE = {"alpha": np.linspace(0.027, 0.0524, 23), "gamma": np.linspace(1.403, 5.5619, 17)}
STARTS = [[0, 0, 0], [248, 78, 13.5]]
FIELDS = ("order", "peak", "outputs", "exponent", "final")
p = sympy.Symbol("lambda; import os")


def test_the_vectorised_exp_and_log_are_within_two_ulp():
    both = numba.njit(lambda x: [(simd.exp(v), simd.log(v)) for v in x])
    random = np.random.default_rng(0)
    special = [0, -0.0, 1, -1, np.inf, -np.inf, np.nan, 5e-324, 709.7, 709.9, -745, -746]
    x = np.concatenate([random.uniform(-750, 715, 9999), np.exp(random.uniform(-744, 709, 9999))])
    x = np.concatenate([x, random.uniform(0.5, 2, 9999), special])
    with np.errstate(all="ignore"):
        found, expected = np.array(both(x)), np.stack([np.exp(x), np.log(x)], axis=1)
    finite = np.isfinite(expected)
    np.testing.assert_array_equal(found[~finite], expected[~finite])
    np.testing.assert_array_max_ulp(found[finite], expected[finite], 2)


@pytest.mark.parametrize(
    "plant",
    [
        Plant([[-p, 0], [1, -p]], [1, 0], [0, 1], lambda z: 1 / (1 + z ** (p + 1))),
        Plant([[-p, 0], [1, -1]], [1, 0], [0, 1], lambda z: sympy.sqrt(1 + z)),
        Plant([[-3, p, 0], [-2, -2, 1], [1, 1, -4]], [1, 0, 1], [1, -1, 2], sympy.tanh),
    ],
    ids=["equal rates", "rates that meet", "full matrix"],
)
def test_the_kernel_follows_the_simulation(plant):
    def dose(y):
        return sympy.Piecewise((1 + abs(y), (y > 0.1) & (y < 1.2)), (2, True))

    loop, values = PulseLoop(plant, dose, Modulation.affine(1, p, 0.7, 2)), [0.5, 1, 1 + 1e-9, 2]
    swept = sweep(loop, {p: values}, transient=2, max_order=3, keep=3)
    for k, value in enumerate(values):
        path = simulate(loop, firings=5, parameters={p: value})
        np.testing.assert_allclose(swept.final[k, 0], path.states[-1], rtol=1e-11)
        outputs = path.states[3:] @ np.array(plant.C, float)[0]
        np.testing.assert_allclose(swept.outputs[k, 0], outputs, rtol=1e-10)


def test_the_logistic_map_has_its_known_orders_and_exponents(logistic):
    r = [2.5, 2.99, 3.2, 3.5, 3.83, 3.9, 4.5]
    swept = sweep(logistic, {"r": r}, [[1.3]], transient=5000, lyapunov=20_000)
    assert swept.order[:, 0].tolist() == [1, 1, 2, 4, 3, 0, -1]
    known = [math.log(0.5), math.log(0.99), math.log(4 + 2 * 3.2 - 3.2**2) / 2]
    np.testing.assert_allclose(swept.exponent[:3, 0], known)
    assert swept.exponent[5, 0] == pytest.approx(0.495, abs=0.01)


def test_coexisting_cycles_are_counted_and_drawn(dosing):
    swept = sweep(dosing, {"alpha": [0.03, 0.04]}, STARTS, parameters={"gamma": 2.6677}, keep=3)
    assert swept.order.tolist() == [[1, 1], [3, 1]]
    assert swept.attractors().tolist() == [1, 2]
    plot_sweep(swept, axes := Figure().subplots())
    assert axes.get_legend_handles_labels()[1] == ["attractors coexist", "1-cycle", "3-cycle"]


def test_a_plane_is_striped_where_attractors_coexist(dosing):
    grid = {"alpha": np.linspace(0.0399, 0.0401, 200), "gamma": [2.66, 2.67]}
    plot_sweep(sweep(dosing, grid, STARTS), axes := Figure().subplots())
    assert axes.get_legend_handles_labels()[1] == ["1-cycle", "3-cycle"]
    _, counts = np.unique(axes.collections[0].get_array()[0], axis=0, return_counts=True)
    assert counts == pytest.approx([100, 100], abs=10)


def test_basins_tell_apart_cycles_of_one_order():
    # x -> 10 + 2*tanh(x - 10) has two stable fixed points, and 10 divides their basins.
    loop = PulseLoop(Plant(-1, 1, 1), lambda y: 20 + 4 * sympy.tanh(y - 10) - y, sympy.log(2))
    found = basins(loop, [[7], [9.99], [10.01], [15], [30]])
    assert found.labels.tolist() == [1, 1, 2, 2, -1]
    assert [cycle.states[0, 0] for cycle in found.cycles] == pytest.approx([8.084992, 11.915008])


def test_a_plane_of_basins_is_drawn(dosing):
    x1, x3 = np.meshgrid(np.linspace(150, 350, 9), np.linspace(8, 18, 7))
    found = basins(
        dosing, np.stack([x1, 78 + 0 * x1, x3], -1), parameters={"alpha": 0.04, "gamma": 2.6677}
    )
    plot_basins(found, axes := Figure().subplots(), entries=(0, 2))
    assert axes.get_legend_handles_labels()[1] == ["1-cycle", "3-cycle"]


def test_a_local_dask_cluster_gives_the_identical_result(dosing):
    distributed = pytest.importorskip("distributed")
    options = {"transient": 500, "keep": 4, "lyapunov": 100}
    here = sweep(dosing, PLANE, STARTS, **options)
    local = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        there = sweep(dosing, PLANE, STARTS, executor=client.get_executor(), **options)
    assert (here.exponent > 0.1).any()  # Chaos would magnify a difference in the last bit.
    for name in FIELDS:
        np.testing.assert_array_equal(getattr(there, name), getattr(here, name))


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_sweep_runs_in_a_forked_daemon_after_one_in_its_parent(dosing):
    here, context = sweep(dosing, PLANE, transient=50), multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    worker = context.Process(
        target=lambda: sender.send(sweep(dosing, PLANE, transient=50).final), daemon=True
    )
    worker.start()
    assert receiver.poll(120)
    np.testing.assert_array_equal(receiver.recv(), here.final)
    worker.join()


def test_memory_does_not_grow_with_the_firings(dosing):
    def peak(firings):
        tracemalloc.start()
        sweep(
            dosing, {"alpha": [0.04]}, parameters={"gamma": 2}, transient=firings, lyapunov=firings
        )
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    sweep(dosing, {"alpha": [0.04]}, parameters={"gamma": 2}, lyapunov=1)
    assert peak(100_000) < peak(100) + 50_000


def test_the_progress_bar_goes_to_standard_error(dosing, capsys):
    sweep(dosing, PLANE, transient=1, progress=True)
    captured = capsys.readouterr()
    assert "100%" in captured.err and not captured.out


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        (PLANE | {"alpha": [0.03, -0.01]}, "alpha must be positive, not -0.01"),
        (PLANE | {"alpha": [0.03, math.nan]}, "alpha must be finite"),
        (PLANE | {"gamma": []}, "gamma a flat list"),
        ({"alpha": [0.03]}, "gamma needs a number"),
    ],
)
def test_a_bad_grid_is_named(dosing, grid, message):
    with pytest.raises(InputError, match=message):
        sweep(dosing, grid)
