"""Loan schedules."""

import numpy as np

from wacc_cli.core.arrays import Array


def loan_balance(
    amount: Array, rate: Array, start: int, term: int, repayment: str, periods: int
) -> Array:
    """What is owed at each date on a loan drawn at date `start`, at `rate` a period.

    Repayments begin one period later: all at the end ("bullet"), in equal parts
    ("straight"), or so that principal and interest add up to a level sum ("annuity").
    """
    age = np.arange(periods + 1)[:, None] - start
    left = np.clip(term - age, 0, term)
    owed = left / term
    if repayment == "bullet":
        owed = np.ceil(owed)
    elif repayment == "annuity":
        force = np.log1p(rate)
        owed = np.where(rate == 0, owed, np.expm1(-left * force) / np.expm1(-term * force))
    return amount * np.where(age < 0, 0.0, owed)
