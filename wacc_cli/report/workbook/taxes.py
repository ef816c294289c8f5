"""Tax, the savings that financing earns, and free cash flow, for either sheet."""

from collections.abc import Callable

from wacc_cli.report.workbook.forecast import cut, per_period
from wacc_cli.report.workbook.formulas import ABS, IF, MAX, MIN, ZERO, Formula, add
from wacc_cli.report.workbook.plan import STALE, Plan
from wacc_cli.report.workbook.sheet import Rule, Sheet

_LIMITS_BIND = (
    "The tax rules now limit the savings, which needs an iteration. Write the workbook again."
)
_TOO_SHORT = "Carried losses or interest outlast the Terminal sheet. Write the workbook again."


def add_taxes(plan: Plan, sheet: Sheet) -> None:
    """Lines `saving.N` for each source and `saving` for all; `tax`; and `flow`, the FCF."""
    lines = _Taxes(plan, sheet)
    if not lines.is_run_off:
        sheet.heading("Tax accrued")
        lines.accrue()
    sheet.heading("Cash flows")
    lines.pay()
    lines.free_cash_flow()


class _Taxes:
    def __init__(self, plan: Plan, sheet: Sheet) -> None:
        self.plan, self.s, self.model = plan, sheet, plan.model
        self.is_tail = plan.is_tail(sheet)
        self.is_run_off = self.is_tail and not plan.growth
        self.pools: list[str] = []

    def number(self, key: str, d: int) -> Formula:
        """An input for period d; after the forecast, that of its last period."""
        return self.plan.inputs.number(
            key, self.plan.count if self.is_tail else d, fixed=self.is_tail
        )

    def pool(self, key: str, label: str, opening: Formula, rule: Callable[[int], Formula]) -> None:
        start = self.plan.forecast(key, self.plan.count) if self.is_tail else opening
        self.s.add(key, label, lambda d: rule(d) if d else start, columns=self.s.dates)
        self.pools.append(key)

    def accrue(self) -> None:
        s, plan, has_equity = self.s, self.plan, self.model.equity_interest is not None
        if has_equity:
            self._interest_on_equity()
        if "ebit" not in s:
            s.add("accrued.0", "Saving on interest", lambda d: s("tax_rate", d) * s("interest", d))
            if has_equity:
                s.add(
                    "accrued.1",
                    "Saving on interest on equity",
                    lambda d: s("tax_rate", d) * s("on_equity", d),
                )
            return
        self._deductible()
        self._tax_return(
            "unlevered",
            "With no debt",
            lambda d: cut(s, "ebit", d) + cut(s, "taxes.other_income", d),
        )
        self._tax_return(
            "levered", "With debt", lambda d: s("unlevered.income", d) - s("deducted", d)
        )
        if has_equity:
            self._tax_return(
                "both",
                "With interest on equity",
                lambda d: s("levered.income", d) - self._capped(d),
            )
        s.add(
            "accrued.tax",
            "Tax on operations",
            lambda d: s("unlevered.tax", d) - s("tax_rate", d) * cut(s, "taxes.other_income", d),
        )

        def saved(d: int) -> Formula:
            return s("unlevered.tax", d) - s("levered.tax", d)

        def shortfall(d: int) -> Formula:
            return plan.share_of_firm(s, d - 1, s("accrued.0", d) - saved(d))

        if plan.target_is_live:
            # Taking the saving from the tax returns would make the target circular.
            s.add("accrued.0", "Saving on interest", lambda d: s("tax_rate", d) * s("interest", d))
            plan.add_check(s, "interest saves tax in full", shortfall, s.periods, _LIMITS_BIND)
        else:
            s.add("accrued.0", "Saving on interest", saved)
        if has_equity:
            s.add(
                "accrued.1",
                "Saving on interest on equity",
                lambda d: s("levered.tax", d) - s("both.tax", d),
            )
        if self.is_tail:
            plan.add_check(
                s, "the last year is steady", self._unsteady, range(s.last, s.last + 1), _TOO_SHORT
            )

    def _unsteady(self, d: int) -> Formula:
        s = self.s
        drawn = add(MAX(s(key, d - 1) - s(key, d), 0) for key in self.pools)
        remote = (1 + s("required", d)) ** s("date", d)
        return drawn / remote / MAX(ABS(s.fixed("firm")), 1e-30)

    def _interest_on_equity(self) -> None:
        s, plan, base = self.s, self.plan, "book_equity"
        if plan.on_market:

            def solved(d: int) -> float:
                step, grown = plan.step(s, d + 1)
                return float((step.opening.firm - step.opening.debt)[0]) * grown

            base, dates = "market_equity", range(s.last)
            plan.add_solved(s, base, "Equity that bears interest", solved, "amount", dates)
            plan.add_check(
                s,
                "that is the equity found",
                lambda d: plan.share_of_firm(s, d, s(base, d) - s("equity", d)),
                dates,
                STALE,
            )
        s.add(
            "on_equity",
            "Interest on equity",
            lambda d: (
                per_period(s, self.number("equity_interest.rate", d), d) * MAX(s(base, d - 1), 0)
            ),
        )

    def _capped(self, d: int) -> Formula:
        s = self.s
        if "equity_interest.cap" not in self.plan.inputs:
            return s("on_equity", d)
        net_income = s("unlevered.income", d) - s("interest", d) - s("levered.tax", d)
        retained = [s("retained_earnings", d - 1)] if "retained_earnings" in s else []
        return MIN(
            s("on_equity", d), self.number("equity_interest.cap", d) * MAX(net_income, *retained, 0)
        )

    def _deductible(self) -> None:
        s = self.s
        if self.model.taxes.interest_limit is None:
            s.alias("deducted", "interest")
            return

        def claimed(d: int) -> Formula:
            return s("interest", d) + s("disallowed", d - 1)

        def limit(d: int) -> Formula:
            return self.number("taxes.interest_limit.share", d) * MAX(
                cut(s, self.model.taxes.interest_limit_of, d), 0
            )

        s.add("deducted", "Interest deducted", lambda d: MIN(claimed(d), limit(d)))
        self.pool(
            "disallowed", "Interest carried forward", ZERO, lambda d: claimed(d) - s("deducted", d)
        )

    def _tax_return(self, key: str, label: str, income: Rule) -> None:
        s, rules = self.s, self.model.taxes

        def profit(d: int) -> Formula:
            return MAX(s(f"{key}.income", d), 0)

        def used(d: int) -> Formula:
            share = (
                1 if rules.loss_offset_limit is None else self.number("taxes.loss_offset_limit", d)
            )
            return MIN(s(f"{key}.losses", d - 1), share * profit(d))

        def losses(d: int) -> Formula:
            return s(f"{key}.losses", d - 1) - s(f"{key}.used", d) + MAX(-s(f"{key}.income", d), 0)

        s.add(f"{key}.income", f"{label}: taxable income", income)
        if rules.carry_losses:
            s.add(f"{key}.used", "  losses used", used)
            self.pool(
                f"{key}.losses",
                "  losses carried forward",
                self.number("taxes.opening_losses", 0),
                losses,
            )
        s.add(
            f"{key}.tax",
            "  tax",
            lambda d: (
                s("tax_rate", d)
                * (profit(d) - (s(f"{key}.used", d) if rules.carry_losses else ZERO))
            ),
        )

    def _paid(self, key: str) -> Callable[[int], Formula]:
        """What falls due in each period, of a line of accruals on either sheet."""
        plan = self.plan
        due: dict[int, list[tuple[int, float]]] = {}
        for t, period in enumerate(plan.periods):
            for when, share in period.tax_due:
                due.setdefault(when - plan.offset(self.s) + 1, []).append((t, share))

        def accrued(t: int) -> Formula:
            return (
                plan.forecast(key, t + 1) if t < plan.count else plan.tail(key, t - plan.count + 1)
            )

        return lambda d: add(share * accrued(t) for t, share in due.get(d, ()))

    def pay(self) -> None:
        s, plan, is_built = self.s, self.plan, self.model.operations.is_built
        if is_built:
            paid, payable = self._paid("accrued.tax"), self.number("taxes.opening_payable", 0)
            is_owed = payable is not ZERO and not self.is_tail
            s.add(
                "tax",
                "Tax paid with no debt",
                lambda d: paid(d) + (IF(s("date", d).equals(1), payable, 0) if is_owed else ZERO),
            )
        elif "accrued.tax" in s:
            s.alias("tax", "accrued.tax")
        computed = 1 + (self.model.equity_interest is not None)
        for i, source in enumerate(plan.sources):
            label, key = f"Tax saved: {source}", f"other_savings.{i - computed}.amounts"
            if i < computed:
                s.add(f"saving.{i}", label, self._paid(f"accrued.{i}"))
            elif self.is_tail:
                s.add(f"saving.{i}", label, lambda _: ZERO)
            else:
                plan.inputs.add_row(
                    s, key, label, (plan.keys.other_savings or [])[i - computed].amounts
                )
                s.alias(f"saving.{i}", key)
        if len(plan.sources) == 1:
            s.alias("saving", "saving.0")
        else:
            s.add(
                "saving",
                "Tax savings (TS)",
                lambda d: add(s(f"saving.{i}", d) for i in range(len(plan.sources))),
            )

    def free_cash_flow(self) -> None:
        s, source = self.s, self.plan.keys.flow_source

        def flow(d: int) -> Formula:
            if self.is_run_off:
                return -s("tax", d) if "tax" in s else ZERO
            if self.is_tail:
                steady = s.fixed("next_fcf") * s("index", d - 1)
                return (
                    steady + s("tax_rate", d) * MAX(s("ebit", d), 0) - s("tax", d)
                    if "ebit" in s
                    else steady
                )
            if source == "cfe":
                return s("cfe", d) + s("cfd", d) - s("saving", d)
            return (
                cut(s, "fcf", d)
                if source == "fcf"
                else cut(s, "ebit", d) - s("tax", d) - cut(s, "reinvestment", d)
            )

        s.add("flow", "Free cash flow (FCF)", flow, role="result")
