"""Interest for delay, and the office's dated rules for claiming it."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum

from zdroj.core.domain.common.money import ZERO
from zdroj.core.domain.common.periods import Span, period_of, periods_over

DAYS_IN_YEAR = 365


class Regime(StrEnum):
    STATUTORY = "statutory"
    COMMERCIAL = "commercial"
    NONE = "none"

    @property
    def label(self) -> str:
        return _LABELS[self]


_LABELS = {
    Regime.STATUTORY: "ustawowe za opóźnienie",
    Regime.COMMERCIAL: "ustawowe w transakcjach handlowych",
    Regime.NONE: "bez odsetek",
}
Regimes = Sequence[tuple[date, Regime]]
"""A customer's, each from its day on. Before the first, the statutory one."""


@dataclass(frozen=True, slots=True)
class Policy:
    """The office's rules of interest from a day on, so that a change leaves past balances as they were."""

    starts_on: date = date.min
    margin: Decimal = Decimal("5.5")
    commercial_margin: Decimal = Decimal(10)
    threshold: Decimal = ZERO
    """An invoice's interest below it is not claimed. The one in force on the due date applies."""
    interest_first: bool = False


def regime_on(regimes: Regimes, day: date) -> Regime:
    return next((regime for since, regime in reversed(regimes) if since <= day), Regime.STATUTORY)


class InterestRules:
    def __init__(self, reference_rates: Iterable[tuple[date, Decimal]], policies: Iterable[Policy]) -> None:
        self.reference_rates = sorted(reference_rates)
        self.policies = [Policy(), *sorted(policies, key=lambda policy: policy.starts_on)]
        self._rate_days = [day for day, _ in self.reference_rates]
        self._policy_days = [policy.starts_on for policy in self.policies]

    def policy_on(self, day: date) -> Policy:
        return self.policies[bisect_right(self._policy_days, day) - 1]

    def _reference(self, day: date) -> Decimal:
        return self.reference_rates[max(bisect_right(self._rate_days, day) - 1, 0)][1]

    def percent_on(self, day: date, regime: Regime) -> Decimal:
        if regime is Regime.COMMERCIAL:
            return self._reference(period_of(day, 6).first) + self.policy_on(day).commercial_margin
        return self._reference(day) + self.policy_on(day).margin if regime is Regime.STATUTORY else ZERO

    def rates(self, span: Span, regimes: Regimes) -> list[tuple[Span, Decimal]]:
        """The span in runs of days at one yearly percentage."""
        changes = self._rate_days[bisect_right(self._rate_days, span.first) :] + self._policy_days
        if regimes:
            changes += [since for since, _ in regimes]
            changes += [half.first for half in periods_over(span, period_of(span.first, 6))]
        runs: list[tuple[Span, Decimal]] = []
        for piece in span.cut(changes):
            percent = self.percent_on(piece.first, regime_on(regimes, piece.first))
            if runs and runs[-1][1] == percent:
                piece = Span(runs.pop()[0].first, piece.last)
            runs.append((piece, percent))
        return runs
