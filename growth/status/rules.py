"""The kinds of blocker and caution, and which of them a status is computed under.

A status notes today's kinds among its facts. An issued report is recomputed under those alone, so
adding a kind here leaves every earlier report as it was.
"""

from collections.abc import Iterable

from growth.status.checks import declared_checks
from growth.status.fact_types import Facts
from praca.common.types import Json

# In the order in which they are shown: the words for one, and for several.
_OWN_BLOCKERS = {
    "no_campaign": ("no campaign to give a figure", ""),
    "stale_figure": ("figure that is not current", "figures that are not current"),
    "unapproved": ("campaign with unapproved inputs", "campaigns with unapproved inputs"),
    "contradicted": ("campaign with contradicted inputs", "campaigns with contradicted inputs"),
    "short_of_goal": ("campaign short of its goal", "campaigns short of their goal"),
    "mtbf_missed": ("missed MTBF target", "missed MTBF targets"),
    "red_flag": ("open red flag", "open red flags"),
    "open_failure": ("open failure", "open failures"),
    "uncounted_failure": ("failure counted in no campaign", "failures counted in no campaign"),
    "unanswered_dissent": ("report with unanswered dissent", "reports with unanswered dissent"),
    "expired_waiver": ("expired waiver", "expired waivers"),
    "pending_waiver": ("pending waiver", "pending waivers"),
    "constraint": ("constraint on a milestone", "constraints on milestones"),
    "no_disposition": ("report not yet dispositioned", "reports not yet dispositioned"),
    "unverified_fix": ("unverified fix", "unverified fixes"),
}

# Reports of format 1 note no kinds. These were theirs: never change them.
_FORMAT_1 = {
    "blockers": (
        "no_campaign",
        "stale_figure",
        "short_of_goal",
        "life_used",
        "red_flag",
        "open_failure",
        "uncounted_failure",
        "unanswered_dissent",
        "expired_waiver",
        "pending_waiver",
        "constraint",
        "no_disposition",
        "unverified_fix",
    ),
    "cautions": (
        "rise",
        "damaged_report",
        "uncovered_items",
        "waiting_change",
        "borrowed_figure",
        "no_runs",
        "no_uncertainty",
        "judged_inputs",
        "accepted_risk",
        "closed_red_flag",
        "waiver_in_force",
        "awaits_closure",
        "open_discrepancies",
        "life_limit",
        "margin_short",
        "prediction_short",
        "test_rejected",
        "critical_items",
        "unforeseen_failures",
    ),
}

_OWN_CAUTIONS = (
    *_FORMAT_1["cautions"],
    "unapproved",
    "contradicted",
    "mtbf_undecided",
    "subsystem_joined",
    "untested_change",
    "retired_campaign",
    "corrected_run",
)


def _with_declared(own: dict[str, tuple[str, str]]) -> dict[str, tuple[str, str]]:
    kinds, words = list(own), dict(own)
    for check in declared_checks():
        for name, kind in check.blockers.items():
            kinds.insert(kinds.index(kind.after) + 1 if kind.after else len(kinds), name)
            words[name] = (kind.one, kind.several)
    return {name: words[name] for name in kinds}


BLOCKERS = _with_declared(_OWN_BLOCKERS)
_DECLARED_CAUTIONS = (kind for check in declared_checks() for kind in check.cautions)
CAUTIONS = tuple(dict.fromkeys((*_OWN_CAUTIONS, *_DECLARED_CAUTIONS)))


def kinds_today() -> dict[str, list[str]]:
    return {"blockers": list(BLOCKERS), "cautions": list(CAUTIONS)}


def kinds_of(facts: Facts, which: str) -> Iterable[str]:
    """`which` is "blockers" or "cautions"."""
    kinds: Iterable[str] = facts.get("kinds", _FORMAT_1)[which]
    return kinds


def in_force(facts: Facts, which: str, findings: Iterable[Json]) -> list[Json]:
    known, applied, found = kinds_today()[which], set(kinds_of(facts, which)), list(findings)
    # Dropping a kind that nobody listed above would give a false "ready".
    if unlisted := {each["kind"] for each in found}.difference(known):
        raise ValueError(
            f"Add {', '.join(sorted(unlisted))} to the {which} of its check, or of {__name__}."
        )
    return [each for each in found if each["kind"] in applied]
