"""The Weibull with its shape assumed, for few failures or none."""

import math
from collections.abc import Sequence

import numpy as np

from growth.methods.limits import NoEstimate, special
from growth.methods.weibull import Fit, log_times


def fit(failures: Sequence[float], suspensions: Sequence[float], beta: float, tail: float) -> Fit:
    """Time to the power beta is exponential, so the limits are those of a time-terminated MTBF.

    With no failure, one is taken as imminent, which makes eta a 63.2% lower limit.
    """
    if not failures and not suspensions:
        raise NoEstimate("suspensions", "at least one time, if there is no failure")
    logs, log_longest = log_times(failures, suspensions)
    count, log_total = len(failures), math.log(np.exp(beta * logs).sum())
    expected = [special().gammainccinv(count + 1, tail)]
    if count:
        expected.append(special().gammaincinv(count, tail))
    levels = np.log(expected) - log_total
    level = math.log(max(count, 1)) - log_total
    return Fit(beta, level, log_longest, count, np.full(len(levels), beta), levels)
