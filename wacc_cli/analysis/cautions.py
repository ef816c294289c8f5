"""Warnings, for a value that may mislead; and notes, for what was assumed on the way to it."""

import numpy as np

from wacc_cli.analysis.solved import Solved
from wacc_cli.analysis.terminal import TerminalFigures
from wacc_cli.core.arrays import NEGLIGIBLE, Array
from wacc_cli.core.flags import Flags
from wacc_cli.core.methods import first_period_cut, shield_rate
from wacc_cli.core.model import Growth
from wacc_cli.scenario.statements import rounding


def warnings(solved: Solved, terminal: TerminalFigures | None) -> Flags:
    """Every warning on every case."""
    flags = Flags(solved.resolved.warnings)
    if terminal is not None:
        _terminal(flags, solved, terminal)
    for check in (_equity, _savings, _given_wacc, _statements, _shares):
        check(flags, solved)
    flags.add(
        "methods_disagree",
        ~(solved.method_gap <= 1e-9),
        "the methods differ by {gap:.1e} of firm value. Rates this extreme lose precision, so "
        "check the inputs before relying on any of them.",
        gap=solved.method_gap,
    )
    return flags


def notes(solved: Solved) -> Flags:
    """Every note on every case."""
    flags, model, line = Flags(), solved.model, solved.line
    for note in solved.resolved.notes:
        flags.add(note.code, True, "{text}", text=note.message)
    error = solved.textbook_error
    for sign, verb in ((1, "overstate"), (-1, "understate")):
        flags.add(
            "textbook_wacc",
            sign * error > 0,
            "The tax savings here are not T x Kd x D, so the textbook WACC with Kd x (1 - T) "
            "would {verb} the value by {error:,.2f}.",
            verb=verb,
            error=abs(error),
        )
    if model.terminal is None and model.debt.balance is not None:
        flags.add(
            "debt_repaid",
            abs(model.debt.balance[-1]) > 0,
            "With no terminal value the firm ends at the last date, so the {owed:,.2f} of debt "
            "still owed is repaid in the last period.",
            owed=model.debt.balance[-1],
        )
    keys = solved.resolved.scenario
    spent = [name for name in ("capex", "working_capital") if getattr(keys, name) is not None]
    if keys.fcf is not None and spent:
        text = "fcf is given, so it is valued as it stands, and not rebuilt from {rows}."
        flags.add("fcf_as_given", True, text, rows=" or ".join(spent))
    if model.debt.leverage is not None and model.debt.opening is None:
        text = "The leverage target implies debt of {debt:,.2f} today."
        flags.add("implied_debt", True, text, debt=line.debt[0])
    if isinstance(model.terminal, Growth) and model.clock.per_year > 1 and not model.clock.mid:
        text = (
            "The perpetuity takes each year's cash at the year's end, which is later than the "
            "forecast does, and lowers its value. With timing.flows: mid it is taken mid-year."
        )
        flags.add("yearly_perpetuity", True, text)
    if isinstance(model.terminal, Growth) and model.other_savings:
        flags.add("savings_end", True, "other_savings end with the forecast; they do not grow on.")
    if solved.resolved.model.anchor == "ke_today":
        text = "A constant Ku of {ku:.2%} gives today's Ke."
        flags.add("implied_ku", True, text, ku=model.required[0])
    return flags


def _first(where: Array) -> Array:
    """The first period or date at which something holds."""
    return np.asarray(where.argmax(axis=0))


def _terminal(flags: Flags, solved: Solved, terminal: TerminalFigures) -> None:
    line, figures = solved.line, terminal.figures
    share, multiple = figures["share"], figures["implied_multiple"]

    def warn(code: str, where: Array, cause: str, **values: object) -> None:
        for has_share in (True, False):
            for has_multiple in (True, False):
                flags.add(
                    code,
                    where
                    & (np.isfinite(share) == has_share)
                    & (np.isfinite(multiple) == has_multiple),
                    cause
                    + (" It is {share:.1%} of firm value." if has_share else "")
                    + (" It implies {multiple:,.1f}x {of}." if has_multiple else ""),
                    share=share,
                    multiple=multiple,
                    of=terminal.multiple_of.upper(),
                    **values,
                )

    if line.growth is not None:
        wacc = figures["wacc"]
        rate = np.fmin(line.required[-1], np.where(wacc > line.growth, wacc, np.nan))
        for shield, at in zip(line.shields, solved.model.discounts, strict=True):
            own = shield_rate(line, solved.rates, at)[-1]
            rate = np.fmin(rate, np.where(shield.flow[-1] != 0, own, np.nan))
        warn(
            "growth_near_rate",
            rate - line.growth <= 0.01 + 1e-12,
            "growth of {growth:.2%} is within a point of a discount rate ({rate:.2%}), so a "
            "small change in either moves the terminal value a lot.",
            growth=line.growth,
            rate=rate,
        )
    warn("terminal_share", share > 0.9, "the terminal value is over 90% of the total.")


def _equity(flags: Flags, solved: Solved) -> None:
    line, ke = solved.line, solved.rates.ke.row
    debt = line.debt[:-1]
    under = (line.equity[:-1] < -NEGLIGIBLE * abs(debt)) & (debt > 0)
    flags.add(
        "negative_equity",
        under.any(axis=0),
        "debt is worth more than the firm at date {t:.0f}, so equity is negative there and Ke has "
        "no meaning. The figure assumes that owners cover the shortfall; if they can walk away, "
        "their equity is worth nothing or a little, and the debt less than its promised flows.",
        t=_first(under),
    )
    low = (ke < line.ku - 1e-12) & (debt > 0) & ~under & ~line.no_ku
    dear = (low & (line.kd > line.ku)).any(axis=0)
    for where, cause in (
        (dear, "Kd is above Ku, though lenders bear less risk than the business. Check both."),
        (
            low.any(axis=0) & ~dear,
            "the tax shield is so large and so safe that debt seems to lower the owners' risk. "
            "The theory ({theory}) does not suit this growth or these savings.",
        ),
    ):
        text = "Ke is below Ku in period {t:.0f}: " + cause
        flags.add("ke_below_ku", where, text, t=_first(low) + 1, theory=solved.model.theory.name)
    no_ku = line.no_ku & (line.unexplained != 0)
    flags.add(
        "no_ku",
        no_ku.any(axis=0),
        "no Ku fits the given rate in period {t:.0f}, so the split between unlevered value and "
        "tax shield uses the given rate there. The firm's value does not depend on it.",
        t=_first(no_ku) + 1,
    )


def _savings(flags: Flags, solved: Solved) -> None:
    model, forecast, count = solved.model, solved.solution.forecast, solved.count
    if not isinstance(model.terminal, Growth):
        flags.add(
            "unused_losses",
            (forecast.unused_losses > 0) | (forecast.disallowed_interest > 0),
            "tax losses of {losses:,.2f} and disallowed interest of {interest:,.2f} are unused "
            "at the last date, and lapse. Only terminal.growth values them past it.",
            losses=forecast.unused_losses,
            interest=forecast.disallowed_interest,
        )
    if model.equity_interest is not None:
        book = model.equity_interest.book
        negative = (solved.line.equity if book is None else book)[: len(solved.line.fcf)] < 0
        flags.add(
            "negative_equity_base",
            negative.any(axis=0),
            "the equity that bears interest is negative at date {t:.0f}, and earns no deduction.",
            t=np.minimum(_first(negative), count),
        )


def _given_wacc(flags: Flags, solved: Solved) -> None:
    model, rows = solved.model, solved.resolved.rows
    flags.add(
        "wacc_ignores_savings",
        model.anchor == "wacc"
        and (len(model.discounts) > 1 or model.taxes.interest_limit is not None),
        "a given WACC leaves no room for extra or limited tax savings to move the value: they "
        "only change the implied Ku and Ke. Give ku or ke to have them valued.",
    )
    if model.anchor == "wacc" and isinstance(model.terminal, Growth) and not model.terminal.anchor:
        own = [key for key in ("terminal.kd", "terminal.tax_rate") if key in rows]
        flags.add(
            "terminal_wacc_unchanged",
            bool(own),
            "the perpetuity keeps the last period's WACC, whatever {keys} may be. Add "
            "terminal.wacc to change it.",
            keys=" and ".join(own),
        )
    for key, dates in (("wacc", slice(solved.count)), ("terminal.wacc", slice(solved.count, -1))):
        target, found = rows.get(f"{key}.leverage"), solved.leverage[dates]
        if target is not None and len(found):
            gaps = np.nan_to_num(abs(found - target))
            worst = gaps.argmax(axis=0)
            flags.add(
                "weights_differ",
                gaps.max(axis=0) > 0.005,
                "{key}.leverage is not the firm's own: at date {t:.0f} the solved D/V is "
                "{found:.2%}. Use debt.leverage, or give ku so that the WACC follows the debt.",
                key=key,
                t=worst + (dates.start or 0),
                found=np.take_along_axis(found + 0 * gaps, worst[None], axis=0)[0],
            )


def _statements(flags: Flags, solved: Solved) -> None:
    operations, line, count = solved.model.operations, solved.line, solved.count
    is_complete = solved.resolved.statements.working_capital is not None
    if (
        operations.fcf is not None
        and operations.reinvestment is not None
        and solved.accounts
        and is_complete
    ):
        spent = operations.reinvestment * first_period_cut(solved.model)
        gap = abs(solved.accounts.ebit - line.tax[:count] - spent - line.fcf[:count]).max(axis=0)
        flags.add(
            "fcf_differs",
            gap > 2 * rounding(operations.fcf, operations.ebit, operations.reinvestment),
            "fcf differs by up to {gap:,.2f} from what the statement rows give. The fcf row is "
            "the one valued.",
            gap=gap,
        )
    given = solved.resolved.statements.book_equity
    if solved.all_methods and given is not None and solved.book_equity is not None:
        gap = abs(given - solved.book_equity).max(axis=0)
        flags.add(
            "book_equity_differs",
            gap > rounding(given, given),
            "book_equity differs by up to {gap:,.2f} from today's rolled forward by net income "
            "less CFE. Economic profit and EVA use the rolled figures.",
            gap=gap,
        )


def _shares(flags: Flags, solved: Solved) -> None:
    claims, debt = solved.claims, solved.model.debt
    flags.add(
        "implied_debt",
        debt.leverage is not None
        and debt.opening is None
        and (bool(claims.bridge) or claims.shares is not None),
        "equity is after the {debt:,.2f} of debt that the leverage target implies, which may not "
        "be what the firm owes. Add debt.opening.",
        debt=solved.line.debt[0],
    )
    per_share = solved.metric("per_share")
    if per_share is not None and claims.share_price is not None:
        flags.add(
            "check_units",
            (per_share > 3 * claims.share_price) | (per_share < claims.share_price / 3),
            "the value per share ({value:,.4f}) is far from the share price ({price:,.4f}). Check "
            "the units: shares must be in the same ones as the amounts, such as millions.",
            value=per_share,
            price=claims.share_price,
        )
