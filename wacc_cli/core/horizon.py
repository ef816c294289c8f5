"""What the firm is worth, or goes on to earn, at the end of the forecast."""

from typing import NamedTuple

import numpy as np

from wacc_cli.core.arrays import ZERO, Array
from wacc_cli.core.flags import Flags
from wacc_cli.core.model import ExitMultiple, Growth, Model, RealGrowth, StatedValue

GROWTH_TOO_HIGH = "growth_too_high"


class LastYear(NamedTuple):
    """The last twelve months of free cash flow."""

    fcf: Array
    steady_fcf: Array
    """The same with its tax replaced by the full terminal rate on EBIT, where that is known."""


def last_twelve_months(model: Model, row: Array | None) -> Array:
    """The sum of a flow over the forecast's last year."""
    return ZERO if row is None else row[-model.clock.per_year :].sum(axis=0)


def full_tax(ebit: Array, rate: Array) -> Array:
    """Tax on EBIT with no losses to use and no delay."""
    return rate * np.maximum(ebit, 0)


def next_fcf(model: Model, terminal: Growth, last: LastYear, tax_rate: Array) -> Array:
    """The perpetuity's first flow, before any gain from carried losses or late tax."""
    if terminal.next_fcf is not None:
        return terminal.next_fcf
    if terminal.roic is None:
        return np.asarray(last.steady_fcf * (1 + terminal.growth))
    ebit = last_twelve_months(model, model.operations.ebit)
    nopat = ebit - full_tax(ebit, tax_rate)
    return np.asarray(nopat * (1 + terminal.growth) * (1 - terminal.growth / terminal.roic))


def multiple_base(model: Model, of: str, last: LastYear) -> Array:
    """What an exit multiple multiplies."""
    return last.fcf if of == "fcf" else last_twelve_months(model, getattr(model.operations, of))


def exit_value(model: Model, last: LastYear, failures: Flags) -> StatedValue:
    """The firm's value at N under every horizon but growth, before tax still due."""
    terminal = model.terminal
    if isinstance(terminal, StatedValue):
        return terminal
    if isinstance(terminal, ExitMultiple):
        return StatedValue(terminal.multiple * multiple_base(model, terminal.of, last))
    if isinstance(terminal, RealGrowth):
        real_wacc = (1 + terminal.wacc) / (1 + terminal.inflation) - 1
        refuse_growth(failures, terminal.real_growth, real_wacc, "the real WACC", model)
        refuse_growth(failures, ZERO, real_wacc, "the real WACC", model)
        return StatedValue(last.fcf * (1 + terminal.real_growth) / real_wacc)
    return StatedValue(ZERO)


def reaches(growth: Array, rate: Array) -> Array:
    """Where growth is at or above a rate. 8% + 1.4 x 5% and 15% differ only by rounding."""
    return rate - growth < 1e-12


def refuse_growth(
    failures: Flags,
    growth: Array,
    rate: Array,
    name: str,
    model: Model,
    where: Array | bool = True,
) -> None:
    """Flag the cases in which a perpetuity grows as fast as it is discounted."""
    failures.add(
        GROWTH_TOO_HIGH,
        reaches(growth, rate) & where,
        "terminal growth of {growth:.2%} is not below {name} of {rate:.2%}, so the perpetuity "
        "has no finite value (theory {theory}). Lower the growth, or check the rate.",
        growth=growth,
        name=name,
        rate=rate,
        theory=model.theory.name,
    )


def implied_growth(value: Array, fcf: Array, wacc: Array, carry: float) -> Array:
    """The g at which value = fcf * (1 + g) * (1 + wacc)^carry / (wacc - g)."""
    carried = fcf * (1 + wacc) ** carry
    return np.where(value * fcf > 0, (value * wacc - carried) / (value + carried), np.nan)
