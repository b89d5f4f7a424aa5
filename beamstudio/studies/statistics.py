"""Percentiles and 95 % confidence limits of trials."""

from collections.abc import Sequence

import numpy as np

from beamstudio.model.value import FloatArray, IndexArray

_NORMAL_95 = 1.959964


def percentiles(values: FloatArray, percents: Sequence[int]) -> FloatArray:
    """Percentiles of the values other than NaN. They are not interpolated, so may be infinite."""
    ranked = np.sort(values[~np.isnan(values)])
    if not len(ranked):
        return np.full(len(percents), np.nan)
    return ranked[[len(ranked) * percent // 100 for percent in percents]]


def share_limits(hits: int, trials: int) -> tuple[float, float]:
    """The 95 % limits of a probability, from k `hits` in n `trials`.

    They are (k + z^2/2 ± z sqrt(k (n - k) / n + z^2/4)) / (n + z^2), with z = 1.96 (Wilson 1927,
    Probable inference, the law of succession, and statistical inference).
    """
    z_squared = _NORMAL_95**2
    reach = _NORMAL_95 * np.sqrt(hits * (trials - hits) / trials + z_squared / 4)
    low, high = (hits + z_squared / 2 + np.array([-reach, reach])) / (trials + z_squared)
    return max(float(low), 0.0), min(float(high), 1.0)


def mean_and_margin(
    values: FloatArray, groups: IndexArray | None = None
) -> tuple[FloatArray, FloatArray]:
    """The mean over the first axis, and the half-width t s / sqrt(n) of its 95 % limits.

    s is the standard deviation of the n samples, and t the 97.5 % point of Student's distribution
    with n - 1 degrees of freedom. Trials of one group, such as one layout, are not independent: if
    there are several groups, each group's mean is one sample. One sample has no limits.
    """
    from scipy.special import stdtrit

    samples = values
    if groups is not None:
        distinct = np.unique(groups)
        if len(distinct) > 1:
            samples = np.array([values[groups == group].mean(axis=0) for group in distinct])
    if len(samples) < 2:
        unknown = np.full(values.shape[1:], np.nan)
        return (values[0] if len(values) else unknown), unknown
    error = samples.std(axis=0, ddof=1) / np.sqrt(len(samples))
    return values.mean(axis=0), stdtrit(len(samples) - 1, 0.975) * error
