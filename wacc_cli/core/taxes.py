"""The tax that financing really saves.

Where EBIT is known the firm's tax is computed three times, each with its own pool of
losses: unlevered, with debt, and with debt and interest on equity. Each saving is the
difference between two of them, so debt interest is deducted first.
"""

from typing import NamedTuple

import numpy as np

from wacc_cli.core.arrays import ZERO, Array
from wacc_cli.core.model import Model, TaxRules


class Income(NamedTuple):
    """One period's figures before financing, and its limits. `ebit` is None if not known."""

    ebit: Array | None
    limit_base: Array = ZERO
    other: Array = ZERO
    retained_earnings: Array = ZERO
    loss_offset_limit: Array | None = None
    interest_limit: Array | None = None


class Tax(NamedTuple):
    """One period's tax on operations, and what each kind of financing takes off it."""

    unlevered: Array = ZERO
    debt_saving: Array = ZERO
    equity_saving: Array = ZERO


class _Return:
    """One tax computation, with its own carried losses."""

    def __init__(self, rules: TaxRules) -> None:
        self.rules = rules
        self.losses = rules.opening_losses

    def tax(self, income: Array, rate: Array, limit: Array | None) -> Array:
        profit = np.maximum(income, 0)
        used = np.minimum(self.losses, profit if limit is None else limit * profit)
        self.losses = self.losses - used
        if self.rules.carry_losses:
            self.losses = self.losses + (profit - income)
        return np.asarray(rate * (profit - used))


class TaxBooks:
    """Takes the periods in order, and remembers what each leaves to the next."""

    def __init__(self, model: Model) -> None:
        self._equity = model.equity_interest
        self._unlevered, self._with_debt, self._with_both = (_Return(model.taxes) for _ in range(3))
        self._due = {0: Tax(model.taxes.opening_payable)}
        self.disallowed = ZERO

    @property
    def losses(self) -> Array:
        """The losses that the firm, as it is financed, has still to use."""
        return (self._with_debt if self._equity is None else self._with_both).losses

    def pools(self) -> tuple[Array, ...]:
        """Everything carried forward. While any of these shrinks, tax is not yet steady."""
        return (self.disallowed, self._unlevered.losses, self._with_debt.losses, self.losses)

    def accrue(self, income: Income, rate: Array, interest: Array, on_equity: Array) -> Tax:
        """The tax that a period gives rise to, whenever it is paid."""
        if income.ebit is None:
            return Tax(ZERO, rate * interest, rate * on_equity)
        before = income.ebit + income.other
        after = before - self._deductible(interest, income)
        limit = income.loss_offset_limit
        unlevered = self._unlevered.tax(before, rate, limit)
        with_both = with_debt = self._with_debt.tax(after, rate, limit)
        if self._equity is not None:
            if self._equity.cap is not None:
                base = np.maximum(before - interest - with_debt, income.retained_earnings)
                on_equity = np.minimum(on_equity, self._equity.cap * np.maximum(base, 0))
            with_both = self._with_both.tax(after - on_equity, rate, limit)
        # Other income is not part of FCF, so neither is the tax that it would bear alone.
        return Tax(unlevered - rate * income.other, unlevered - with_debt, with_debt - with_both)

    def pay(self, t: int, accrued: Tax, due: tuple[tuple[int, float], ...]) -> Tax:
        """Book period t's tax for when it is `due`, and return what is paid in period t."""
        for when, share in due:
            part = accrued if share == 1 else Tax(*(share * amount for amount in accrued))
            if when in self._due:
                part = Tax(*(a + b for a, b in zip(self._due[when], part, strict=True)))
            self._due[when] = part
        return self._due.pop(t, Tax())

    def _deductible(self, interest: Array, income: Income) -> Array:
        if income.interest_limit is None:
            return interest
        claimed = interest + self.disallowed
        allowed: Array = np.minimum(
            claimed, income.interest_limit * np.maximum(income.limit_base, 0)
        )
        self.disallowed = claimed - allowed
        return allowed


def rate_really_saved(saving: Array, interest: Array, statutory: Array) -> Array:
    """TS / I, held between 0 and the statutory rate, which it is where there is no interest."""
    return np.where(interest == 0, statutory, np.clip(saving / interest, 0, statutory))
