"""The right valuation and the claimed one, laid side by side for the checks to read.

Rows here are for one case, run through any growing tail, and hold annual rates.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from wacc_cli.analysis.solved import Solved
from wacc_cli.core.arrays import ZERO, Array, annualise, compound
from wacc_cli.core.methods import discount
from wacc_cli.scenario.quantities import Stated
from wacc_cli.scenario.sections import Claimed, Numbers

_COARSEST_RATE = 0.005
"""0.1 is how 10% or 10.0% arrives in JSON, so no rate is taken to be rounder than a point."""


class Claim(NamedTuple):
    """Claimed figures, and how far each may be from the truth by rounding alone."""

    values: Array
    slack: Array

    def off(self, found: "Array | float") -> Array:
        """Where these differ from what was found. One figure is set against every period."""
        found = np.atleast_1d(found)
        size = len(found) if len(self.values) == 1 else min(len(found), len(self.values))
        gap = abs(found[:size] - self.values[:size])
        return np.asarray(gap > self.slack[:size] * (1 + 1e-9) + 1e-12 * abs(found[:size]))

    def fits(self, found: "Array | float") -> bool:
        return bool(np.isfinite(found).any()) and not self.off(found).any()

    @property
    def first(self) -> "Claim":
        return Claim(self.values[:1], self.slack[:1])

    def opens_like(self, found: Array) -> bool:
        """Whether a row fits; or a single figure fits today's."""
        return self.fits(found[: len(self.values)])

    def at(self, t: int) -> float:
        return float(self.values[min(t, len(self.values) - 1)])


class Parts(NamedTuple):
    """A conventional DCF."""

    flows: float
    residual: float

    @property
    def firm(self) -> float:
        return self.flows + self.residual


def _claim(given: Numbers | None, extra: float, coarsest: float = np.inf) -> Claim | None:
    if given is None:
        return None
    entries = given if isinstance(given, list) else [given]
    halves = [entry.half_unit if isinstance(entry, Stated) else 0 for entry in entries]
    return Claim(np.array(entries, dtype=float), np.minimum(halves, coarsest) + extra)


class Evidence:
    """Build and read it under `np.errstate(all="ignore")`."""

    def __init__(self, solved: Solved, claimed: Claimed, rounding: float) -> None:
        """`rounding` is how far the scenario's own flows, copied from print, may be off."""
        self.solved, self.line, self.count = solved, solved.line, solved.count
        line = self.line
        self.firm, self.debt, self.balance = line.firm[:, 0], line.debt[:, 0], line.balance[:, 0]
        self.equity, self.years = self.firm - self.debt, line.years[:, 0]
        self.wacc, self.ke = solved.annual["wacc"][:, 0], solved.annual["ke"][:, 0]
        self.bridge = float(solved.claims.equity_value(ZERO)[0])

        blur = 0.1 * rounding / abs(self.firm[0]) if rounding else 0.0
        self.claimed_firm = _claim(claimed.firm_value, rounding)
        self.claimed_equity = equity = _claim(claimed.equity_value, rounding)
        if equity is not None and len(equity.values) == 1:
            self.claimed_equity = equity._replace(values=equity.values - self.bridge)
        self.claimed_tax = _claim(claimed.tax_rate, 0, _COARSEST_RATE)
        self.claimed_leverage = _claim(claimed.leverage, 10 * blur)
        self.claimed_pretax = _claim(claimed.pretax_return, 0, _COARSEST_RATE)
        self._typed_wacc = _claim(claimed.wacc, blur, _COARSEST_RATE)
        self.claimed_wacc = self._meant(self._typed_wacc, self.wacc)
        self.claimed_ke = self._meant(_claim(claimed.ke, blur, _COARSEST_RATE), self.ke)

    def _meant(self, rate: Claim | None, right: Array) -> Claim | None:
        """One rate that is right today, beside a value that is right, only speaks of today."""
        if (
            rate is not None
            and len(rate.values) == 1
            and rate.opens_like(right)
            and self.value_is_right
        ):
            return Claim(right[: self.count], np.repeat(rate.slack, self.count))
        return rate

    def value_is(self, firm: float) -> bool:
        """Whether the claimed value today is this one."""
        if self.claimed_firm is not None:
            return self.claimed_firm.first.fits(firm)
        return self.claimed_equity is not None and self.claimed_equity.first.fits(
            firm - self.debt[0]
        )

    @cached_property
    def value_is_right(self) -> bool:
        """Whether the claimed value is right, or is what the right WACC gives once rounded."""
        wacc = self._typed_wacc
        if (
            wacc is not None
            and wacc.fits(self.wacc)
            and self.value_is(self.dcf(self.in_full(wacc, self.wacc)).firm)
        ):
            return True
        return self.value_is(self.firm[0])

    @property
    def claimed_value(self) -> float | None:
        """The firm value claimed for today, or implied by the equity value."""
        if self.claimed_firm is not None:
            return self.claimed_firm.at(0)
        return None if self.claimed_equity is None else self.claimed_equity.at(0) + self.debt[0]

    def in_full(self, claim: Claim, right: Array) -> Array:
        """A claimed rate for every period. Past a row's end it goes on, unless it was right."""
        row = np.array([claim.at(t) for t in range(len(right))])
        if len(claim.values) > 1 and not claim.off(right)[-1]:
            row[len(claim.values) :] = right[len(claim.values) :]
        return row

    def per_period(self, annual: Array) -> Array:
        return compound(annual, self.years[: len(annual)])

    def annual(self, rates: Array) -> Array:
        return annualise(rates, self.years[: len(rates)])

    def dcf(self, wacc: Array) -> Parts:
        """The FCF discounted at these annual rates."""
        line, count, rates = self.line, self.count, self.per_period(wacc)
        carry = np.array([step.period.carry for step in self.solved.solution.steps[: len(rates)]])
        flows = (
            line.carried_fcf[:, 0]
            * np.where(carry, (1 + rates) / (1 + self.per_period(self.wacc)), 1) ** carry
        )
        at_end = self.firm[count : count + 1]
        if line.growth is not None:
            spread = rates[-1] - line.growth
            forever = np.where(spread > 0, flows[-1] / spread, np.nan)
            at_end = discount(flows[count:-1, None], rates[count:-1, None], forever)[0]
        factors = 1 / np.cumprod(1 + rates[:count])
        return Parts(float(flows[:count] @ factors), float(at_end[0] * factors[-1]))

    def error_at(self, wacc: Array) -> float:
        """What discounting at these rates adds to the right value."""
        return self.dcf(wacc).firm - float(self.firm[0])

    def weighted(
        self, leverage: Array, after_tax: Array | None = None, ke: Array | None = None
    ) -> Array:
        """The annual WACC with other weights, another cost of debt after tax, or another Ke."""
        line = self.line
        if after_tax is None:
            after_tax = self.kd_after_tax
        others = (line.saving - line.shields[0].savings)[:, 0] / self.firm[:-1]
        on_equity = self.per_period(self.ke if ke is None else ke)
        return self.annual(on_equity * (1 - leverage) + after_tax * leverage - others)

    @cached_property
    def leverage(self) -> Array:
        """The right D/V when each period opens."""
        return np.asarray(self.debt[:-1] / self.firm[:-1])

    @cached_property
    def kd_after_tax(self) -> Array:
        line, debt = self.line, self.debt[:-1]
        kd, saved = line.kd[:, 0], line.shields[0].savings[:, 0]
        return np.where(debt == 0, kd * (1 - line.tax_rate[:, 0]), kd - saved / debt)

    @cached_property
    def saved_rate(self) -> Array:
        """The tax rate that links FCF to CFE. NaN where there is no interest."""
        interest = self.line.interest[:, 0]
        return np.where(interest == 0, np.nan, self.line.shields[0].savings[:, 0] / interest)

    @cached_property
    def their_ke(self) -> Array:
        return self.ke if self.claimed_ke is None else self.in_full(self.claimed_ke, self.ke)

    @cached_property
    def their_equity(self) -> Array:
        """Equity at each date, as claimed or as today's claim grows at their Ke."""
        if self.claimed_equity is not None and len(self.claimed_equity.values) > 1:
            return self.claimed_equity.values
        if self.claimed_value is None:
            return self.equity[: self.count + 1]
        today = self.claimed_value
        if self.claimed_wacc is not None:
            # Their rounding would grow with the years, so start from their DCF if it fits.
            unrounded = self.dcf(self.in_full(self.claimed_wacc, self.wacc)).firm
            today = unrounded if self.value_is(unrounded) else today
        row = [today - self.debt[0]]
        for ke, cfe in zip(
            self.per_period(self.their_ke), self.line.cfe[: self.count, 0], strict=False
        ):
            row.append(row[-1] * (1 + ke) - cfe)
        return np.array(row)

    @cached_property
    def their_leverage(self) -> Array:
        debt = self.debt[: self.count + 1]
        return np.asarray(debt / (debt + self.their_equity))

    @cached_property
    def their_wacc(self) -> Array:
        """The WACC that their own figures give: line 12 of Fernandez's Table 1."""
        leverage = np.concatenate([self.their_leverage[:-1], self.leverage[self.count :]])
        return self.weighted(leverage, ke=self.their_ke)[: self.count]
