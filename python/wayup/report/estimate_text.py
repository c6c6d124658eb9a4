"""This words estimates, with no more digits than they deserve."""

from __future__ import annotations

from .._printing.estimate import Estimate

#: From an hour, times are rounded to this many minutes; from ten hours, to half an hour.
_PAST_AN_HOUR, _PAST_TEN_HOURS = 5, 30
_HOUR = 60
#: An amount under this is given as this.
_LEAST_SHOWN = 0.1


def amount(value: float) -> str:
    """Return a positive amount to two digits, and to no more than a tenth."""
    return f"{max(round(float(f'{value:.2g}'), 1), _LEAST_SHOWN):,g}" if value else "0"


def duration(minutes: float) -> str:
    step = 1 if minutes < _HOUR else _PAST_AN_HOUR if minutes < 10 * _HOUR else _PAST_TEN_HOURS
    hours, rest = divmod(max(round(minutes / step), 1) * step, _HOUR)
    return " ".join([f"{hours:,} h"] * bool(hours) + [f"{rest} min"] * bool(rest))


def material(grams: float, millilitres: float | None) -> str:
    """Filament is bought by weight, and resin is poured by volume."""
    return f"{amount(grams)} g" if millilitres is None else f"{amount(millilitres)} mL"


def sentence(estimate: Estimate) -> str:
    used = material(estimate.grams, estimate.millilitres)
    if estimate.support_grams:
        used += f" ({material(estimate.support_grams, estimate.support_millilitres)} in supports)"
    return f"It takes about {used} and {duration(estimate.minutes)} on {estimate.printer}."
