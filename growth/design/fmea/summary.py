"""The FMEA in brief, as plain JSON."""

from collections.abc import Collection
from typing import Any

from growth.design.fmea.matching import Foresight
from growth.design.fmea.models import CRITICAL, FailureMode, rank
from growth.design.fmea.observed import Observed
from praca.projects.models import Project

MOST_LISTED = 20


def fmea_summary(
    project: Project, item_ids: Collection[int] | None = None
) -> dict[str, Any] | None:
    """None if the project has no FMEA. `item_ids` are all the items meant, parts included."""
    observed = Observed(project.pk, item_ids)
    return summary_of(observed, item_ids) if observed.index.modes else None


def summary_of(observed: Observed, item_ids: Collection[int] | None = None) -> dict[str, Any]:
    index, within = observed.index, None if item_ids is None else set(item_ids)
    modes = [
        mode
        for mode in index.modes
        if not mode.retired_on and (within is None or mode.item_id in within)
    ]
    waiting = FailureMode.objects.filter(project=index.project_id, accepted_on=None).critical()
    if within is not None:
        waiting = waiting.filter(item__in=within)
    surprises, seen = observed.unforeseen, observed.seen_anywhere
    failed = [mode for mode in modes if mode.id in seen and seen[mode.id].since_acceptance]
    failed.sort(key=lambda mode: (rank(mode.criticality), index.key_of(mode.item_id), mode.id))
    return {
        "modes": len(modes),
        "observed_modes": sum(mode.id in seen for mode in modes),
        "unrated_modes": sum(not mode.criticality for mode in modes),
        "unforeseen": [
            {
                "number": each.report.number,
                "title": each.report.title,
                "item": each.report.item.key,
                "mode": each.report.failure_mode,
                "foresight": each.foresight.value,
            }
            for each in observed.judged(each.report for each in surprises[:MOST_LISTED])
        ],
        "unforeseen_total": len(surprises),
        "not_listed_total": sum(each.foresight == Foresight.NOT_LISTED for each in surprises),
        "without_mode_total": observed.without_mode().count(),
        "unplaced_total": observed.unplaced_count,
        "critical_items": sum(mode.criticality in CRITICAL for mode in modes),
        "unaccepted": [
            {"id": pk, "item": item, "mode": name, "criticality": criticality}
            for pk, item, name, criticality in waiting.values_list(
                "pk", "item__key", "name", "criticality"
            )[:MOST_LISTED]
        ],
        "unaccepted_total": waiting.count(),
        "failed_since": [
            {
                "id": mode.id,
                "item": index.key_of(mode.item_id),
                "mode": mode.name,
                "criticality": mode.criticality,
                "accepted_on": str(mode.accepted_on),
                "failures": len(seen[mode.id].since_acceptance),
            }
            for mode in failed[:MOST_LISTED]
        ],
        "failed_since_total": len(failed),
    }
