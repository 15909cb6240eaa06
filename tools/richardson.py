"""Richardson's extrapolation from three meshes, and Roache's grid convergence index (GCI)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

SAFETY_FACTOR = 1.25
# The scheme's order. A higher observed order is accidental, and must not narrow the error band.
FORMAL_ORDER = 2.0
# Values whose relative difference is below this count as equal.
ROUND_OFF = 1e-12


@dataclass(frozen=True)
class Estimate:
    """`gci` is the half-width of the error band about the finest value, in that value's unit.

    `convergence` is monotone, oscillatory, divergent, unchanged or unknown. Only monotone has all
    three numbers.
    """

    convergence: str
    order: float = math.nan
    extrapolated: float = math.nan
    gci: float = math.nan


def observed_order(log_fine: float, log_coarse: float, ratio: float) -> float:
    """The p > 0 at which (h₃ᵖ − h₂ᵖ)/(h₂ᵖ − h₁ᵖ) = `ratio`, given ln(h₂/h₁) and ln(h₃/h₂).

    The left side rises with p from `log_coarse / log_fine`, so bisection always finds p.
    """

    def is_too_low(p: float) -> bool:
        return math.expm1(p * log_coarse) < -ratio * math.expm1(-p * log_fine)

    # At this upper bound, (h₃/h₂)ᵖ − 1 equals `ratio`, so the left side exceeds it.
    low, high = 0.0, math.log1p(ratio) / log_coarse
    for _ in range(100):
        middle = (low + high) / 2
        low, high = (middle, high) if is_too_low(middle) else (low, middle)
    return high


def estimate(sizes: Sequence[float], values: Sequence[float]) -> Estimate:
    """Fits value = extrapolated + C sizeᵖ to three meshes, the finest first."""
    fine, medium, coarse = values
    if not all(map(math.isfinite, values)):
        return Estimate("unknown")
    noise = ROUND_OFF * max(map(abs, values))
    last, first = (0 if abs(step) <= noise else step for step in (fine - medium, medium - coarse))
    if last == 0:
        # Two equal values after a different one fit no power of the size.
        return Estimate("unchanged", extrapolated=fine) if first == 0 else Estimate("unknown")
    ratio = first / last
    if ratio < 0:
        return Estimate("oscillatory")
    log_fine, log_coarse = math.log(sizes[1] / sizes[0]), math.log(sizes[2] / sizes[1])
    if ratio <= (1 + 1e-9) * log_coarse / log_fine:
        return Estimate("divergent")

    def error(order: float) -> float:
        return last * math.exp(-order * log_fine) / -math.expm1(-order * log_fine)

    order = observed_order(log_fine, log_coarse, ratio)
    gci = SAFETY_FACTOR * abs(error(min(order, FORMAL_ORDER)))
    return Estimate("monotone", order, fine + error(order), gci)
