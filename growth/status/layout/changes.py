"""The section on what has changed since the last issued report."""

from collections import Counter
from itertools import groupby

from growth.status.layout.blocks import (
    NOTHING,
    Cell,
    Links,
    Section,
    TableBlock,
    TableColumn,
    chance,
    day,
    facts_table,
    number_column,
    several,
)
from growth.status.layout.summary import finding_table
from praca.common.types import Json

_MOST_ROWS = 60
_MOST_RANGES = 8
_REPORT_CHANGES = {
    "new": "new",
    "reopened": "reopened",
    "closed": "closed",
    "void": "voided",
    "moved": "in another state",
    "edited": "edited",
    "left": "out of this scope",
}


def section(status: Json, links: Links) -> Section:
    if not (changes := status["changes"]):
        lead = "There is no earlier issued report of this scope to compare with."
        return Section("changes", "What has changed", [], lead)
    goals = {each["key"]: each["goal"] for each in status["campaigns"]}
    cleared = changes["cleared_blockers"]
    milestones = [(each["name"], Cell(each["text"])) for each in changes["milestones"]]
    tables = [
        _figures(status, links),
        _causes(changes, goals, links),
        finding_table("New blockers", "New blockers", changes["new_blockers"], links),
        finding_table("Cleared blockers", "Blockers that no longer apply", cleared, links),
        facts_table("Milestone changes", "Milestones", milestones),
        _reports(changes, links),
    ]
    return Section("changes", f"What has changed since {changes['since']}", tables, lead_of(status))


def lead_of(status: Json) -> str:
    changes = status["changes"]
    verdict = "ready" if changes["was_ready"] else "not ready"
    counts = Counter(each["kind"] for each in changes["reports"])
    reports = [f"{counts[kind]:,} {word}" for kind, word in _REPORT_CHANGES.items() if counts[kind]]
    new, cleared = (
        len({each["waiver"] or each["problem"] or each["campaign"] for each in changes[name]})
        for name in ("new_blockers", "cleared_blockers")
    )
    sentences = [
        f"{changes['since']}, of {changes['date']}, said “{verdict}”.",
        f"Since then: {several(new, 'record has', 'records have')} a new blocker, "
        f"and {cleared:,} lost one.",
        f"Reports: {', '.join(reports)}." if reports else "No report has changed.",
    ]
    if changes["campaigns_left"]:
        sentences.append(f"No longer in this scope: {', '.join(changes['campaigns_left'])}.")
    if changes["method_changed"]:
        sentences.append("The method has changed too, which may move reliability by itself.")
    return " ".join(sentences)


def _figures(status: Json, links: Links) -> TableBlock:
    labels: tuple[str, ...] = (
        "Reliability then",
        "Reliability now",
        "Lower bound then",
        "Lower bound now",
    )
    labels += ("Mission bound then", "Mission bound now")
    names = ("reliability", "lower_bound", "mission_lower_bound")
    rows = []
    for change, now in zip(status["changes"]["campaigns"], status["campaigns"], strict=True):
        then, name = change["before"] or {}, f"{now['name']} ({now['key']})"
        values = (each.get(n) for n in names for each in (then, now))
        label = links.cell("campaign", now["key"], name if then else f"{name}, new")
        rows.append([label, *(chance(value, now["goal"]) for value in values)])
    return TableBlock(
        "Figure changes", "", (TableColumn("Campaign", 3), *map(number_column, labels)), rows
    )


def _causes(changes: Json, goals: Json, links: Links) -> TableBlock:
    columns = (
        TableColumn("Campaign", 1.3, "key"),
        TableColumn("Date", 1.15, "key"),
        TableColumn("Record", 2.5),
        TableColumn("What", 3.4),
        *map(number_column, ("From", "To")),
    )
    rows = []
    for campaign in changes["campaigns"]:
        for cause in campaign["causes"]:
            below = ", ".join(cause["subsystems"])
            text = cause["text"] + (f", in {below}" if below else "")
            rows.append(
                [
                    Cell(campaign["key"]),
                    day(cause["date"]),
                    _record(cause, campaign["key"], links),
                    Cell(f"{text} (back-dated)" if cause["back_dated"] else text),
                    *(chance(cause[end], goals[campaign["key"]]) for end in ("from", "to")),
                ]
            )
    title, empty = (
        "The records that moved reliability",
        "No record behind the reliability has changed.",
    )
    return TableBlock("Figure causes", title, columns, rows, empty, most=_MOST_ROWS)


def _record(cause: Json, campaign: str, links: Links) -> Cell:
    runs = cause["runs"]
    if cause["problem"]:
        text = cause["problem"] + (f", run {runs[0]}" if runs else "")
        return links.cell("problem", cause["problem"], text)
    if len(runs) == 1:
        return links.cell("run", runs[0], f"Run {runs[0]}")
    url = links.url("campaign", campaign)
    if runs:
        return Cell(f"Runs {_ranges(runs)}", url=url)
    return Cell("Inputs" if cause["kind"] == "input" else NOTHING, url=url)


def _ranges(numbers: list[int]) -> str:
    spans = groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])
    ends = [[number for _, number in span] for _, span in spans]
    texts = [f"{span[0]}–{span[-1]}" if len(span) > 1 else str(span[0]) for span in ends]
    listed = ", ".join(texts[:_MOST_RANGES])
    return f"{listed} and others" if len(texts) > _MOST_RANGES else listed


def _reports(changes: Json, links: Links) -> TableBlock:
    order = list(_REPORT_CHANGES)
    rows = [
        [links.cell("problem", each["problem"]), Cell(each["title"]), Cell(each["text"])]
        for each in sorted(changes["reports"], key=lambda each: order.index(each["kind"]))
    ]
    columns = (
        TableColumn("Report", 1.35, "key"),
        TableColumn("Title", 4.4),
        TableColumn("Change", 4.4),
    )
    return TableBlock("Report changes", "Reports", columns, rows, most=_MOST_ROWS)
