"""The design's part of a status: its facts, and what follows from them."""

from collections.abc import Iterator
from functools import cache

from growth.design.fmea.summary import fmea_summary
from growth.design.life.limits import limit_standings
from growth.design.prediction import selectors as prediction
from growth.design.prediction.table import PREDICTED_SHORT, rows_of
from growth.design.prediction.tree import work_out
from growth.design.sequential.models import SequentialTest
from growth.design.sequential.progress import progress
from growth.methods.margin import in_words
from growth.methods.percent import percent
from growth.records import read_records
from growth.status.scope import Scope
from growth.status.verdict import finding, spent_lives
from growth.tracking import Json
from praca.common.wording import several

_MOST_OF_A_KIND = 10


def read_design(scope: Scope) -> Json:
    """The whole tree, since an allocation comes from above and depends on its sisters."""
    project, items = scope.project, scope.items if scope.top else None
    margins = project.margins.filter(retired=False).select_related("item")
    return {
        "items": prediction.stated_items(project) if prediction.is_designed(project) else [],
        "top": scope.top and scope.top.key,
        "fmea": fmea_summary(project, items),
        "life_limits": _life_limits(scope),
        "short_margins": [
            {
                "item": margin.item.name,
                "name": margin.name,
                "margin": margin.analysis.least,
                "required": margin.required,
            }
            for margin in (margins.filter(item__in=items) if items else margins)
            if margin.analysis.short
        ],
        "rejected_tests": list(_rejected_tests(scope)),
    }


def read_blocking_design(scope: Scope) -> Json:
    """As much of `read_design` as a blocker can rest on."""
    return {"life_limits": _life_limits(scope) if scope.unit else []}


def _life_limits(scope: Scope) -> list[Json]:
    return [
        {name: each[name] for name in ("unit", "state", "used", "text")}
        for each in limit_standings(scope.project, scope.items if scope.top else None, scope.unit)
        if each["state"] != "within" and (scope.unit or each["state"] != "retired")
    ]


def _rejected_tests(scope: Scope) -> Iterator[Json]:
    tests = SequentialTest.objects.filter(project=scope.project, withdrawn=False)
    if not tests.exists():
        return
    records = cache(read_records)
    for test in tests.filter(campaign__in=scope.campaigns).select_related("campaign"):
        if progress(test, records(test.campaign_id))["decision"] == "reject":
            yield {"campaign": test.campaign.key, "name": test.name}


def comparison(facts: Json, campaigns: list[Json]) -> list[Json]:
    """Facts stored before there was a design have none."""
    design = facts.get("design", {})
    nodes = work_out(design.get("items", []))
    if top := nodes.get(design.get("top")):
        within = {top}
        for node in nodes.values():
            within |= {node} if node.above in within else set()
        nodes = {key: node for key, node in nodes.items() if node in within}
    return rows_of(nodes, campaigns)


def design_cautions(facts: Json, rows: list[Json]) -> Iterator[Json]:
    design, blocking = facts.get("design", {}), spent_lives(facts)
    short = [row for row in rows if PREDICTED_SHORT in row["short"]]
    lives = [each for each in design.get("life_limits", ()) if each not in blocking]
    for kind, found in {
        "life_limit": [(each["unit"], each["text"]) for each in lives],
        "margin_short": [_of_margin(each) for each in design.get("short_margins", ())],
        "prediction_short": [_of_prediction(row) for row in short],
    }.items():
        if more := len(found[_MOST_OF_A_KIND:]):
            found[_MOST_OF_A_KIND:] = [("Others", f"There are {more:,} more like these.")]
        yield from (finding(kind, text, title=title) for title, text in found)
    for test in design.get("rejected_tests", ()):
        text = "This sequential test has ended in rejection."
        yield finding("test_rejected", text, campaign=test["campaign"], title=test["name"])
    if fmea := design.get("fmea"):
        yield from _of_fmea(fmea)


def _of_fmea(fmea: Json) -> Iterator[Json]:
    if count := fmea["unaccepted_total"]:
        text = f"Not accepted by S&MA: {count:,} of {fmea['critical_items']:,}."
        yield finding("critical_items", text, title="Critical items")
    for each in fmea.get("failed_since", ())[:_MOST_OF_A_KIND]:
        failures = several(each["failures"], "failure")
        text = f"S&MA accepted it on {each['accepted_on']}, without knowing of {failures}."
        yield finding("failed_since_acceptance", text, title=f"{each['item']}: {each['mode']}")
    if (more := fmea.get("failed_since_total", 0) - _MOST_OF_A_KIND) > 0:
        text = f"Failed since they were accepted: {more:,} more."
        yield finding("failed_since_acceptance", text, title="Others")
    if count := fmea["unforeseen_total"]:
        text = f"Failures that it did not foresee: {count:,}."
        text += f" Of those, still not in it: {fmea['not_listed_total']:,}."
        yield finding("unforeseen_failures", text, title="The FMEA")


def _of_prediction(row: Json) -> tuple[str, str]:
    at = "at most" if row["unpredicted_items"] else "at"
    predicted, allocated = (
        percent(row["predicted"], goal=row["allocated"]),
        percent(row["allocated"]),
    )
    return row["name"], f"Predicted {at} {predicted}, short of its allocation of {allocated}."


def _of_margin(short: Json) -> tuple[str, str]:
    margin = "below zero" if short["margin"] is None else in_words(short["margin"])
    asked = f", where {short['required']:g} is required" if short["required"] else ""
    return f"{short['item']}: {short['name']}", f"Its safety margin is {margin}{asked}."
