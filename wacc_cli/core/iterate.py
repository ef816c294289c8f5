"""Two iterations that advance every case at once."""

from collections.abc import Callable

import numpy as np

from wacc_cli.core.arrays import Array

TOLERANCE = 1e-12
_MEMORY = 6
_PASSES = 400


def fixed_point(update: Callable[[Array], Array], start: Array) -> Array:
    """Repeat x = update(x) until nothing moves, and return the cases in which it still does.

    `update` is last called on the answer. x is (unknowns, cases), scaled to about 1.
    Anderson mixing makes it converge where plain repetition would crawl or oscillate.
    Mixing can circle a kink in the tax rules, so every third spell of passes is plain.
    """
    x = start
    targets: list[Array] = []
    errors: list[Array] = []
    for attempt in range(_PASSES):
        target = update(x)
        error = target - x
        moving = abs(error).max(axis=0) > TOLERANCE * np.maximum(abs(x).max(axis=0), 1)
        if not moving.any():
            break
        targets, errors = [*targets[-_MEMORY:], target], [*errors[-_MEMORY:], error]
        if attempt // 25 % 3 == 2:
            proposal, targets, errors = x + error / 2, [], []
        else:
            proposal = _mix(targets, errors)
        x = np.where(moving, proposal, x)
    return np.asarray(moving)


def _mix(targets: list[Array], errors: list[Array]) -> Array:
    """The blend of recent results whose blended error is least."""
    if len(errors) < 2:
        return targets[-1]
    changes = np.diff(errors, axis=0)
    sizes = np.sqrt((changes**2).sum(axis=1, keepdims=True))
    unit = np.nan_to_num(changes / sizes, posinf=0, neginf=0)
    normal = np.einsum("ikc,jkc->cij", unit, unit) + 1e-12 * np.eye(len(unit))
    right = np.einsum("ikc,kc->ci", unit, errors[-1])
    weights = np.linalg.solve(normal, right[..., None])[..., 0].T[:, None, :] / sizes
    mixed = targets[-1] - (weights * np.diff(targets, axis=0)).sum(axis=0)
    return np.where(np.isfinite(mixed).all(axis=0), mixed, targets[-1])


def find_root(error: Callable[[Array], Array], start: Array, second: Array) -> tuple[Array, Array]:
    """Solve error(x) = 0 by secants, kept inside a bracket once there is one.

    `error` is NaN where x is out of bounds. Returns x, and the cases with no root found.
    """
    last, last_error = np.broadcast_arrays(start, error(start))
    below = np.where(last_error < 0, last, np.nan)
    above = np.where(last_error > 0, last, np.nan)
    searching = abs(last_error) > TOLERANCE
    x = np.where(searching, second, last)
    cornered = np.zeros_like(searching)
    for _ in range(60):
        if not searching.any():
            break
        found = error(x)
        lost = np.isnan(found)
        # Pinned against the edge of what has a value, there is no root to be had.
        cornered |= searching & lost & (abs(x - last) < 1e-5)
        is_root = abs(found) <= np.where(abs(x - last) < 1e-14, 1e-9, TOLERANCE)
        searching = searching & ~is_root & ~cornered
        below, above = np.where(found < 0, x, below), np.where(found > 0, x, above)
        secant = x - found * (x - last) / (found - last_error)
        strays = ~((secant - below) * (secant - above) < 0) & np.isfinite(below + above)
        proposal = np.where(strays, (below + above) / 2, secant)
        proposal = np.where(lost | ~np.isfinite(proposal), (last + x) / 2, proposal)
        last, last_error = np.where(lost, last, x), np.where(lost, last_error, found)
        x = np.where(searching, proposal, x)
    return x, searching | cornered
