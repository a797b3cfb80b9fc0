"""Whether the records say "ready", what stands in the way, and what else a review should know."""

from collections.abc import Iterator

from growth.ledger.mtbf import mtbf_in_words
from growth.methods.percent import percent, stated_percent
from growth.methods.verdict import (
    CONTRADICTED,
    MET_ON_JUDGEMENT,
    SHORT,
    UNAPPROVED,
    judge,
    obstacles,
)
from growth.status.checks import check_blockers
from growth.status.fact_types import Facts, ReportFacts, WaiverFacts
from growth.status.models.milestone import MilestoneKind
from growth.status.rules import BLOCKERS as BLOCKERS
from growth.status.rules import in_force
from praca.common.types import Json
from praca.problems.choices import OPEN_STATES, ReportState
from praca.problems.readiness import finding

_FIGURES = {
    "reliability": "figure",
    "lower_bound": "lower bound",
    "mission_lower_bound": "mission bound",
}
_NEED_READINESS = (MilestoneKind.FLIGHT, MilestoneKind.DELIVERY)


def on_report(kind: str, report: ReportFacts, text: str) -> Json:
    return finding(kind, text, problem=report["number"], title=report["title"])


def on_campaign(kind: str, campaign: Json, text: str) -> Json:
    return finding(kind, text, campaign=campaign["key"], title=campaign["name"])


def on_waiver(kind: str, waiver: WaiverFacts, text: str) -> Json:
    about = {"problem": waiver["problem"], "waiver": waiver["number"], "title": waiver["title"]}
    return finding(kind, f"Waiver {waiver['number']} {text}", **about)


def blockers(facts: Facts, campaigns: list[Json]) -> list[Json]:
    found = [*_of_campaigns(campaigns), *_of_waivers(facts), *check_blockers(facts)]
    reports = {report["number"]: report for report in facts["reports"]}
    for report in reports.values():
        found += (on_report(kind, report, text) for kind, text in findings_of_report(report))
    for milestone in facts["milestones"]:
        text = f"A constraint on {milestone['name']}."
        found += (on_report("constraint", reports[n], text) for n in milestone["constraints"])
    rank = {kind: place for place, kind in enumerate(BLOCKERS)}
    found = sorted(in_force(facts, "blockers", found), key=lambda blocker: rank[blocker["kind"]])
    return _hardware_first(facts["as_built"]["paths"], found) if "as_built" in facts else found


def _hardware_first(paths: Json, found: list[Json]) -> list[Json]:
    """Gives each the path to its part. Those that name a part of the vehicle lead."""
    placed = [each if "path" in each else each | paths.get(each["problem"], {}) for each in found]
    return sorted(placed, key=lambda each: (not each.get("named"), "path" not in each))


def _of_campaigns(campaigns: list[Json]) -> Iterator[Json]:
    if not campaigns:
        yield finding("no_campaign", "No campaign gives a reliability figure. Set one up.")
    for each in campaigns:
        if not each["current"]:
            why = "could not be updated" if each["failed"] else "is being updated"
            yield on_campaign("stale_figure", each, f"Its figure is not current: it {why}.")
            continue
        yield from _of_goal(each, each["goal"])
        if each["mtbf"] and each["mtbf"]["verdict"] == "missed":
            yield on_campaign("mtbf_missed", each, mtbf_in_words(each["mtbf"]))


def _of_goal(campaign: Json, goal: float) -> Iterator[Json]:
    found = obstacles(campaign, goal)
    if UNAPPROVED in found:
        yield on_campaign(UNAPPROVED, campaign, unapproved_in_words(campaign))
    if CONTRADICTED in found:
        yield on_campaign(CONTRADICTED, campaign, contradiction_in_words(campaign))
    if SHORT in found:
        yield on_campaign("short_of_goal", campaign, _against(campaign, goal))


def _whose_inputs(campaign: Json, keys: list[str]) -> str:
    below = ", ".join(key for key in keys if key != campaign["key"])
    if campaign["key"] not in keys:
        return f"the inputs of {below}, which it draws on"
    return f"its inputs, or those of {below}" if below else "its inputs"


def unapproved_in_words(campaign: Json) -> str:
    return f"S&MA has not approved {_whose_inputs(campaign, campaign['unapproved_in'])}."


def contradiction_in_words(campaign: Json) -> str:
    if campaign["key"] not in campaign["contradicted_in"]:
        return f"The runs contradict {_whose_inputs(campaign, campaign['contradicted_in'])}."
    reports = dict.fromkeys(each["problem"] for each in campaign["surprising_failures"])
    return f"The runs contradict its inputs, which did not expect {', '.join(reports)}."


def judged(campaign: Json) -> float:
    return float(campaign[campaign["judged_on"]])


def _against(campaign: Json, goal: float) -> str:
    name, value = _FIGURES[campaign["judged_on"]], percent(judged(campaign), goal=goal)
    text = f"Its {name}, {value}, is short of the goal of {stated_percent(goal)}."
    if campaign["judged_on"] == "mission_lower_bound" and campaign["mission"]["untested"]:
        text += f" No run has tested {', '.join(campaign['mission']['untested'])}."
    return text


def findings_of_report(report: ReportFacts) -> Iterator[tuple[str, str]]:
    state = report["state"]
    if state in OPEN_STATES and report["red_flag"]:
        yield "red_flag", "Red flag."
    if state in OPEN_STATES and report["failure"]:
        waits = ""
        if state == ReportState.APPROVAL:
            waits = ", verified and waiting for its closure signatures"
        yield "open_failure", f"Open failure{waits}."
    if (
        report["fault"]
        and report["relevant"]
        and state != ReportState.VOID
        and not report["counted"]
    ):
        yield "uncounted_failure", "It counts in no campaign, so no figure allows for it."
    if report["unanswered_dissents"]:
        yield "unanswered_dissent", "Dissent not answered."
    if state in (ReportState.ANALYSIS, ReportState.REVIEW):
        proposed = bool(report["disposition"])
        yield "no_disposition", "Disposition not yet approved." if proposed else "No disposition."
    if state == ReportState.ACTION:
        yield "unverified_fix", "Fix not yet verified."
    if report.get("closed_elsewhere") and report["fault"] and not report["verified"]:
        yield "unverified_fix", "Closed elsewhere. S&MA has not accepted its fix."


def _of_waivers(facts: Facts) -> Iterator[Json]:
    for waiver in facts["waivers"]:
        if waiver["state"] == "pending":
            yield on_waiver("pending_waiver", waiver, "is not yet approved.")
    for waiver in lapsed_by(facts, facts["date"]):
        yield on_waiver("expired_waiver", waiver, f"was valid until {waiver['expires_on']}.")


def valid_on(waiver: WaiverFacts, date: str) -> bool:
    return waiver["state"] == "approved" and (waiver["expires_on"] or date) >= date


def lapsed_by(facts: Facts, date: str) -> list[WaiverFacts]:
    """The approved waivers that have run out by then, and that no later one renews."""
    valid: dict[str, list[WaiverFacts]] = {}
    for each in facts["waivers"]:
        if valid_on(each, date):
            valid.setdefault(each["problem"], []).append(each)
    return [
        each
        for each in facts["waivers"]
        if each["state"] == "approved"
        and not valid_on(each, date)
        and not _renewed(each, valid.get(each["problem"], []), facts["scope"]["unit"])
    ]


def _renewed(waiver: WaiverFacts, others: list[WaiverFacts], unit: str | None) -> bool:
    """Whether `others` has waivers of the same requirement that cover the same articles."""
    alike = [each for each in others if _same(each["requirement"], waiver["requirement"])]
    covered = {name for each in alike for name in each["units"]}
    if held := waiver.get("units_held"):
        return covered >= set(held)
    if unit in waiver["units"]:
        return unit in covered
    rest = waiver["other_articles"]
    return covered >= set(waiver["units"]) and (
        not rest or any(_same(each["other_articles"], rest) for each in alike)
    )


def _same(first: str, second: str) -> bool:
    return first.casefold().split() == second.casefold().split()


def milestones(facts: Facts, campaigns: list[Json], ready: bool) -> list[Json]:
    reports = {report["number"]: report for report in facts["reports"]}
    lapsed = {waiver["number"] for waiver in lapsed_by(facts, facts["date"])}
    found = []
    for milestone in facts["milestones"]:
        if "in_unit" in milestone:
            found.append(milestone["in_unit"])
            continue
        held = [
            on_report("constraint", reports[number], "An open constraint.")
            for number in milestone["constraints"]
        ]
        goals, verdicts = {}, {}
        for each in campaigns:
            if goal := milestone["goals"].get(each["key"]):
                goals[each["key"]] = goal
                if not each["current"]:
                    held.append(on_campaign("stale_figure", each, "Its figure is not current."))
                else:
                    verdicts[each["key"]] = judge(each, goal)["verdict"]
                    held += _of_goal(each, goal)
        for each in facts.get("retired_campaigns", ()):
            if goal := milestone["goals"].get(each["key"]):
                goals[each["key"]] = goal
                text = "It is retired, so nothing shows this goal. Drop the goal, or reinstate it."
                held.append(on_campaign("no_campaign", each, text))
        needs_readiness = milestone["kind"] in _NEED_READINESS
        for waiver in lapsed_by(facts, milestone["date"]) if needs_readiness else ():
            if waiver["number"] not in lapsed:
                text = f"runs out before then, on {waiver['expires_on']}."
                held.append(on_waiver("expired_waiver", waiver, text))
        held = in_force(facts, "blockers", held)
        by_verdict = needs_readiness and not ready
        own_goals = [each["verdict"] for each in campaigns if needs_readiness]
        found.append(
            {
                **{name: milestone[name] for name in ("id", "name", "kind", "date")},
                **({"unit": milestone["unit"]} if milestone.get("unit") else {}),
                "overdue": milestone["date"] < facts["date"],
                "goals": goals,
                "verdicts": verdicts,
                "on_judgement": MET_ON_JUDGEMENT in (*verdicts.values(), *own_goals),
                "clear": not (held or by_verdict),
                "held_by_verdict": by_verdict,
                "blockers": held,
            }
        )
    return found
