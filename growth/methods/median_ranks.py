"""Where failures stand on probability paper."""

from collections.abc import Sequence

from growth.methods.limits import special


def median_ranks(
    failures: Sequence[float], suspensions: Sequence[float]
) -> list[tuple[float, float]]:
    """Each failure's time and share failed: the exact median at Johnson's adjusted rank.

    A suspension tied with a failure is taken to have outlived it.
    """
    ordered = sorted([*((t, False) for t in failures), *((t, True) for t in suspensions)])
    total, rank, times, ranks = len(ordered), 0.0, [], []
    for before, (time, suspended) in enumerate(ordered):
        if not suspended:
            rank += (total + 1 - rank) / (total + 1 - before)
            times.append(time)
            ranks.append(rank)
    shares = special().betaincinv(ranks, [total + 1 - rank for rank in ranks], 0.5)
    return list(zip(times, map(float, shares), strict=True))
