"""The first page: campaigns and milestones at a glance, then blockers and cautions."""

from dataclasses import replace

from growth.methods.percent import stated_percent
from growth.status.layout.blocks import (
    NOTHING,
    Cell,
    Column,
    Links,
    Section,
    Table,
    chance,
    count,
    day,
    number_column,
    stated,
)
from growth.status.models.milestone import MilestoneKind
from growth.tracking import Json

_MOST_NAMED = 6
_MOST_CAUTIONS = 60
_PAGES = {
    "no_campaign": ("campaigns", "Campaigns"),
    "awaits_closure": ("problems", "Reports"),
    "uncovered_items": ("tree", "Product tree"),
    "rise": ("trends", "Trends"),
    "open_discrepancies": ("discrepancies", "Minor log"),
    "prediction_short": ("design", "Design"),
    "life_limit": ("life_data", "Life data"),
    "life_used": ("life_data", "Life data"),
    "critical_items": ("critical_items", "Critical items"),
    "unforeseen_failures": ("fmea_unforeseen", "FMEA"),
    "margin_short": ("margins", "Margins"),
    "damaged_report": ("status_reports", "Issued"),
}


def glance(status: Json, links: Links) -> Section:
    tables = [campaign_table(status, links), milestone_table(status, links)]
    return Section("glance", "At a glance", tables)


def standing(campaign: Json) -> Cell:
    if not campaign["current"]:
        return Cell("Not current", mood="bad")
    return Cell("Goal met", mood="good") if campaign["meets_goal"] else Cell("Short", mood="bad")


def campaign_table(status: Json, links: Links) -> Table:
    labels = ("Figure", "Lower bound", "Goal", "Binomial bound")
    columns = (
        Column("Campaign", 4.2),
        *map(number_column, labels),
        *(number_column(label, 0.8) for label in ("Runs", "Failures")),
        Column("Status", 1.6, "key"),
    )
    rows = []
    for each in status["campaigns"]:
        goal, binomial = each["goal"], each["binomial"] or {}
        rows.append(
            [
                links.cell("campaign", each["key"], f"{each['name']} ({each['key']})"),
                chance(each["reliability"], goal),
                chance(each["lower_bound"], goal),
                stated(goal),
                chance(binomial["lower_bound"] if binomial.get("trials") else None, goal),
                count(binomial.get("trials")),
                count(binomial.get("failures")),
                standing(each),
            ]
        )
    note = (
        "The figure is the chance that no design or process fault remains. A goal is judged on "
        "its lower bound, where there is one. The binomial bound uses the count of runs alone."
    )
    empty = "No campaign gives a figure."
    return Table("Campaigns", "Demonstrated reliability", columns, rows, empty, note, len(rows))


def milestone_table(status: Json, links: Links) -> Table:
    columns = (
        Column("Milestone", 2.6),
        Column("Date", 1.1, "key"),
        Column("Goals", 1.6),
        Column("Status", 1.3, "key"),
        Column("Blocked by", 3.2),
    )
    rows, narrowed = [], status["scope"]["item"] or status["scope"]["unit"]
    clear = Cell("No block here") if narrowed else Cell("Clear", mood="good")
    for each in status["milestones"]:
        goals = [f"{key} {stated_percent(goal)}" for key, goal in sorted(each["goals"].items())]
        kind = str(MilestoneKind(each["kind"]).label)
        named = kind.casefold() in each["name"].casefold() or each["kind"] == MilestoneKind.OTHER
        name = each["name"] if named else f"{each['name']} ({kind.lower()})"
        date = day(each["date"])
        rows.append(
            [
                links.cell("milestone", each["id"], name),
                replace(date, text=f"{date.text}, overdue") if each["overdue"] else date,
                Cell("\n".join(goals) or NOTHING),
                clear if each["clear"] else Cell("Blocked", mood="bad"),
                Cell(_held_by(each)),
            ]
        )
    note = "Judged on this scope’s records alone. Others may block them." if narrowed else ""
    return Table("Milestones", "Milestones", columns, rows, note=note)


def _held_by(milestone: Json) -> str:
    words = {
        "constraint": "constraint {problem}",
        "short_of_goal": "{campaign} short of this milestone’s goal",
        "stale_figure": "{campaign} not current",
        "expired_waiver": "{waiver} expires first",
    }
    held = [words[each["kind"]].format(**each) for each in milestone["blockers"]]
    if len(held) > _MOST_NAMED:
        held[_MOST_NAMED:] = [f"{len(held) - _MOST_NAMED:,} more"]
    text = "; ".join(["the blockers of the verdict"] * milestone["held_by_verdict"] + held)
    return text[:1].upper() + text[1:] or NOTHING


def findings(status: Json, links: Links) -> list[Section]:
    blockers = finding_table("Blockers", "", status["blockers"], links, "Nothing blocks.")
    cautions = finding_table("Cautions", "", status["cautions"], links, "Nothing to add.")
    cautions = replace(cautions, most=_MOST_CAUTIONS)
    return [
        Section("blockers", "What blocks", [blockers]),
        Section("cautions", "What does not block, but should be known", [cautions]),
    ]


def finding_table(name: str, title: str, found: list[Json], links: Links, empty: str = "") -> Table:
    """One row for each record, in the place of its weightiest finding."""
    texts: dict[tuple[Cell, str], list[str]] = {}
    for each in found:
        texts.setdefault((_record(each, links), each["title"]), []).append(each["text"])
    columns = Column("Record", 1.35, "key"), Column("Title", 4.4), Column("Why", 4.4)
    rows = [[record, Cell(about), Cell(" ".join(why))] for (record, about), why in texts.items()]
    return Table(name, title, columns, rows, empty)


def _record(finding: Json, links: Links) -> Cell:
    for route in ("waiver", "problem", "campaign"):
        if finding[route]:
            return links.cell(route, finding[route])
    route, label = _PAGES[finding["kind"]]
    query = "?state=approval" if finding["kind"] == "awaits_closure" else ""
    return Cell(label, url=links.page(route) + query)
