"""The special functions of closed forms on arrays of points, with error bounds."""

from math import factorial
from typing import Any

import numpy as np

from numeric.evaluation.rounding import Bounded, rounding
from symbolic.linear.impulse_responses import Signal

_MOST_DOUBLINGS = 40
_BATCH = 512


def real_difference(nodes: Bounded) -> Bounded:
    """exp[x0, ..., xk] for real nodes, one a row: the recurrence over sorted nodes where they are
    far apart, and a series of positive terms where they are close."""
    x = np.sort(nodes.value, axis=0)
    result = Bounded(np.empty_like(x[0]), np.empty_like(x[0]))
    close = x[-1] - x[0] < len(x) - 1
    for part, method in ((close, _series), (~close, _recurrence)):
        if part.any():
            result[part] = method(x[:, part])
    # The partial derivatives are positive, and add up to the function.
    moved = (result.value + result.error) * np.expm1(nodes.error.max(axis=0))
    return Bounded(result.value, result.error + moved)


def _recurrence(x: Any) -> Bounded:
    table = Bounded.rounded(np.exp(x), 0, 4)
    for gap in range(1, len(x)):
        spread = x[gap:] - x[:-gap]
        rise, error = table.value[1:] - table.value[:-1], table.error[1:] + table.error[:-1]
        table = Bounded.rounded(rise / spread, error / spread, 3)
        rows, columns = np.nonzero(spread < gap * gap / (len(x) - 1))
        if len(rows):
            table[rows, columns] = _series(x[rows + np.arange(gap + 1)[:, None], columns])
    return table[0]


def _series(x: Any) -> Bounded:
    """Horner's rule for the first column of exp(F), F bidiagonal, less the lowest node."""
    above, order = x[1:] - x[0], len(x) - 1
    reach, count, size = float(above[-1].max()), 0, 1.0
    while size > float(rounding(x.dtype)[0]):
        count += 1
        size *= reach / count
    # The lowest node is now 0, so its row of Horner's rule is just the next coefficient.
    rows, one = np.zeros_like(above), x.dtype.type(1)
    for power in range(order + count, 0, -1):
        following = above * rows
        following[1:] += rows[:-1]
        following[0] += one / x.dtype.type(factorial(power))
        rows = following
    scale = Bounded.rounded(np.exp(x[0]), 0, 8 + 6 * order)
    return Bounded.rounded(scale.value * rows[-1], scale.error * rows[-1])


def states(signals: list[tuple[bool, Bounded]]) -> Bounded:
    """The states of one signal at time 1, or the integrals of the products of the states of two.

    A signal is given as whether it is a chain, and its entries, one a row. The result has the
    axes point, state of the first, state of the second.
    """
    count = max(entries.value.shape[1] for _, entries in signals)
    signals = [
        (is_chain, Bounded(*(np.broadcast_to(a, (len(a), count)) for a in (x.value, x.error))))
        for is_chain, x in signals
    ]
    batches = [
        _states([(is_chain, entries[:, start : start + _BATCH]) for is_chain, entries in signals])
        for start in range(0, count, _BATCH)
    ]
    return Bounded(*map(np.concatenate, zip(*((b.value, b.error) for b in batches), strict=True)))


def _balanced(is_chain: bool, entries: Bounded) -> tuple[Bounded, Any]:
    """The signal's matrices after a diagonal change of scale, and each state's scale."""
    size, count = entries.value.shape
    arrays = []
    for part in (entries.value, entries.error):
        array = np.empty((count, size, size), part.dtype)
        for i, row in enumerate(Signal(is_chain, tuple(part), ()).matrix()):
            for j, entry in enumerate(row):
                array[:, i, j] = 0 if part is entries.error and isinstance(entry, int) else entry
        arrays.append(array)
    powers = np.arange(size)
    radius = (abs(entries.value.T) ** (1 / (powers + 1))).max(axis=1)
    bits = np.zeros(count, int) if is_chain else np.maximum(np.frexp(radius)[1] - 1, 0)
    scale = np.ldexp(entries.error.dtype.type(1), bits[:, None] * powers)
    change = scale[:, :, None] / scale[:, None, :]
    return Bounded(arrays[0] * change, abs(arrays[1]) * change), scale


def _states(signals: list[tuple[bool, Bounded]]) -> Bounded:
    matrices, scales = zip(*(_balanced(*signal) for signal in signals), strict=True)
    norm = np.max([abs(M.value).sum(axis=2).max(axis=1) for M in matrices], axis=0)
    doublings = np.clip(np.frexp(norm)[1], 0, _MOST_DOUBLINGS)
    step = np.ldexp(norm.dtype.type(1), -doublings)[:, None, None]
    step[norm >= 2.0**_MOST_DOUBLINGS] = np.nan
    short = [Bounded(M.value * step, M.error * step) for M in matrices]
    flows = [_exponential(M) for M in short]
    total = flows[0] if len(flows) == 1 else flows[0] @ _van_loan(short[0], short[1], step)
    flows[1:] = [_transposed(flow) for flow in flows[1:]]
    for done in range(doublings.max()):
        active = doublings > done
        if len(flows) == 2:
            total[active] = total[active] + flows[0][active] @ total[active] @ flows[1][active]
        for flow in flows:
            flow[active] = flow[active] @ flow[active]
    if len(flows) == 1:
        total, scales = total[:, :, :1], (scales[0], np.ones((1, 1)))
    scale = scales[0][:, :, None] * scales[1][:, None, :]
    return Bounded(total.value / scale, total.error / scale + rounding(norm.dtype)[1])


def _transposed(M: Bounded) -> Bounded:
    return Bounded(M.value.swapaxes(1, 2).copy(), M.error.swapaxes(1, 2).copy())


def _van_loan(F: Bounded, G: Bounded, step: Any) -> Bounded:
    """exp(-F) times the integral over one step, as a corner of a block exponential."""
    n, size = F.value.shape[1], F.value.shape[1] + G.value.shape[1]
    shape = (len(step), size, size)
    block = Bounded(np.zeros(shape, np.result_type(F.value, G.value)), np.zeros(shape, step.dtype))
    block[:, :n, :n], block[:, n:, n:] = -F, _transposed(G)
    block.value[:, 0, n] = step[:, 0, 0]
    return _exponential(block)[:, :n, n:]


def _exponential(M: Bounded) -> Bounded:
    """Taylor's series for a norm near 1, long enough for the smallest entry to be accurate."""
    size, unit = M.value.shape[1], rounding(M.value.dtype)[0]
    one, magnitude = np.eye(size, dtype=M.error.dtype), abs(M.value)
    value, bound = one, one.astype(float)
    coarse = magnitude.astype(float)
    for power in range(size + (19 if unit > 1e-18 else 22), 0, -1):
        value, bound = one + M.value @ value / power, one + coarse @ bound / power
    # A term of order j has about 3j roundings, and the sum of j*|M|**j/j! is |M|*exp(|M|).
    error = unit * (bound + 3 * magnitude @ bound) + bound @ M.error @ bound
    return Bounded(value, error)
