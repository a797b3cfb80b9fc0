"""What blocks nothing, but should not surprise a review."""

from collections.abc import Iterator

from growth.ledger.mtbf import mtbf_in_words
from growth.methods.percent import percent
from growth.methods.verdict import MET_ON_JUDGEMENT, RECORD
from growth.status.fact_types import Facts
from growth.status.verdict import (
    contradiction_in_words,
    on_campaign,
    on_report,
    on_waiver,
    unapproved_in_words,
    valid_on,
)
from praca.common.types import Json
from praca.problems.choices import ReportState
from praca.problems.readiness import finding


def cautions(facts: Facts, campaigns: list[Json], rises: list[Json]) -> list[Json]:
    found = [finding("rise", rise["text"], title=rise["label"]) for rise in rises]
    if number := facts["previous_unreadable"]:
        text = "Its stored files are damaged, so what has changed since cannot be shown."
        found.append(finding("damaged_report", text, title=number))
    if items := facts["uncovered_items"]:
        text = f"No campaign follows these, so no figure speaks for them: {', '.join(items)}."
        found.append(finding("uncovered_items", text, title="Items with no campaign"))
    names = {each["key"]: each for each in campaigns}
    for change in facts["waiting_changes"]:
        text = f"Waits for S&MA, and is not in the figure: {change['title']}."
        found.append(on_campaign("waiting_change", names[change["campaign"]], text))
    for key in facts["borrowed_campaigns"]:
        text = "This item has no campaign of its own. The figure is that of what it is part of."
        found.append(on_campaign("borrowed_figure", names[key], text))
    for campaign in campaigns:
        found += (on_campaign(kind, campaign, text) for kind, text in _of_campaign(facts, campaign))
    for campaign in facts.get("retired_campaigns", ()):
        text = "Retired, and left out of the verdict. Its history says why."
        found.append(on_campaign("retired_campaign", campaign, text))
    accepted = {f["problem"] for each in campaigns for f in each["accepted_risks"]}
    for report in facts["reports"]:
        if report["number"] in accepted:
            found.append(on_report("accepted_risk", report, "Accepted risk, with no fix."))
        if outdated := facts.get("outdated_reports", {}).get(report["number"]):
            found.append(on_report("corrected_run", report, outdated))
        if report["state"] == ReportState.CLOSED and report["red_flag"]:
            found.append(on_report("closed_red_flag", report, "Closed with a red flag."))
    for waiver in facts["waivers"]:
        if valid_on(waiver, facts["date"]):
            until = f" until {waiver['expires_on']}" if waiver["expires_on"] else ""
            found.append(on_waiver("waiver_in_force", waiver, f"is in force{until}."))
    if count := sum(
        r["state"] == ReportState.APPROVAL and not r["failure"] for r in facts["reports"]
    ):
        text = f"Verified, and waiting for closure signatures: {count:,}."
        found.append(finding("awaits_closure", text, title="Nonconformances"))
    if count := facts["open_discrepancies"]:
        text = f"{count:,} minor {'discrepancy is' if count == 1 else 'discrepancies are'} open."
        found.append(finding("open_discrepancies", text, title="The minor log"))
    return found


def _of_campaign(facts: Facts, campaign: Json) -> Iterator[tuple[str, str]]:
    if not campaign["current"]:
        return
    if not campaign["binomial"]["trials"]:
        yield "no_runs", "It has had no run of its own."
    on_record = campaign.get("basis") == RECORD
    if campaign["lower_bound"] is None and not on_record:
        yield "no_uncertainty", "No uncertainty was stated, so its nominal figure is judged."
    if text := _on_judgement(campaign) if facts["format"] > 1 else _binomial_caution(campaign):
        yield "judged_inputs", text
    if campaign["unapproved_in"] and not campaign["awaits_approval"]:
        yield "unapproved", unapproved_in_words(campaign)
    if campaign["contradicted"] and on_record:
        yield "contradicted", f"{contradiction_in_words(campaign)} Do not rely on its ledger."
    if campaign["mtbf"] and campaign["mtbf"]["verdict"] == "undecided":
        yield "mtbf_undecided", mtbf_in_words(campaign["mtbf"])
    if joins := campaign.get("joined"):
        yield "subsystem_joined", f"{' '.join(joins)} It was under way by then."
    if date := campaign["mission"]["untested_change"]:
        yield "untested_change", f"Too few runs have tested its design change of {date}."


def _on_judgement(campaign: Json) -> str | None:
    if campaign["verdict"] != MET_ON_JUDGEMENT:
        return None
    bound = percent(campaign["mission_lower_bound"], goal=campaign["goal"])
    return f"It meets its goal through its judged inputs. The record alone supports {bound}."


def _binomial_caution(campaign: Json) -> str | None:
    """The caution of format 1 for a goal that the binomial bound alone does not meet."""
    bound = campaign["binomial"]["lower_bound"]
    if campaign["meets_goal"] and campaign["binomial"]["trials"] and bound < campaign["goal"]:
        return "It meets its goal through its judged inputs. The count of runs alone would not."
    return None
