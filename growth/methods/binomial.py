"""The classical bound, which uses the count of runs and failures and no judgement."""

from growth.methods.sampling import BELOW_ONE


def lower_bound(trials: int, failures: int, confidence: float) -> float | None:
    """The one-sided Clopper-Pearson lower bound on reliability, or None with no trials."""
    if not 0 <= failures <= trials:
        raise ValueError("failures must be between 0 and the number of trials")
    if not 0 < confidence < 1:
        raise ValueError("confidence must be above 0 and below 1")
    if trials == 0:
        return None
    if failures == trials:
        return 0.0

    # Imported late to keep start-up quick.
    from scipy.special import betainccinv  # type: ignore[import-untyped, unused-ignore]

    return min(float(betainccinv(trials - failures, failures + 1, confidence)), BELOW_ONE)
