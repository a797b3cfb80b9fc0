"""What has changed since the last issued report of the same scope."""

import math
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any

from growth.ledger.mtbf import mtbf_change
from growth.methods.percent import stated_percent
from growth.status.fact_types import Facts, ReportFacts
from growth.status.input_changes import NOTED, changed_inputs, changed_lengths, differences
from praca.common.types import Json, pick
from praca.estimates import Estimate
from praca.problems.choices import ReportState

_COMPARED = {
    "title": "title",
    "item": "item",
    "unit": "unit",
    "found": "date identified",
    "failure": "kind",
    "red_flag": "red flag",
    "relevant": "relevance",
    "disposition": "disposition",
    "code": "defect code",
    "cause": "root cause",
    "verified": "verification",
    "recurrence_of": "recurrence",
    "unanswered_dissents": "dissent",
}
_EVENTS = {
    "pass": "Pass",
    "fail": "Failure",
    "fix": "Verified fix",
    "accepted": "Accepted risk",
    "roll_up": "Subsystems rolled up",
    "design_change": "Design change",
}
_FIGURES = ("reliability", "lower_bound", "mission_lower_bound", "verdict")
_WATCHED = ("reliability", "mission_lower_bound")
_OF_A_STEP = ("date", "event", "run", "problem", "subsystem", "inputs")


def baseline_of(number: str, facts: Facts, status: Json) -> Json:
    """What the next report is compared with."""
    kept = ("state", "edition", *_COMPARED)
    return {
        "number": number,
        **{name: status[name] for name in ("date", "method", "ready", "blockers")},
        **pick(facts, ("milestones", *NOTED)),
        "reports": {each["number"]: pick(each, kept) for each in facts["reports"]},
        "campaigns": {
            each["key"]: {
                **{name: each[name] for name in ("name", *_FIGURES, "mtbf")},
                "subsystem_passes": each["mission"] and each["mission"]["subsystem_passes"],
                "steps": [
                    {name: point[name] for name in _OF_A_STEP}
                    for point in status["tracks"][each["key"]]["points"]
                ],
            }
            for each in status["campaigns"]
        },
    }


def changes_since(baseline: Json, facts: Facts, status: Json) -> Json:
    then, now = ({_name(b): b for b in each["blockers"]} for each in (baseline, status))
    campaigns, before = [], baseline["campaigns"]
    for each in status["campaigns"]:
        points = status["tracks"][each["key"]]
        campaigns.append(_campaign(baseline, facts, each, points))
    gone = before.keys() - {each["key"] for each in status["campaigns"]}
    return {
        "since": baseline["number"],
        "date": baseline["date"],
        "was_ready": baseline["ready"],
        "method_changed": baseline["method"] != status["method"],
        "new_blockers": [now[name] for name in now if name not in then],
        "cleared_blockers": [then[name] for name in then if name not in now],
        "campaigns": campaigns,
        "campaigns_left": sorted(gone),
        "milestones": list(_milestones(baseline["milestones"], facts)),
        "reports": list(_reports(baseline, facts)),
    }


def _name(blocker: Json) -> tuple[Any, ...]:
    which = blocker["text"] if blocker["kind"] == "constraint" else blocker["waiver"]
    return blocker["kind"], blocker["problem"], blocker["campaign"], which


def _inputs_in_format_1(then: Json, campaign: Json) -> list[Json]:
    old = then["stated"]
    new = {
        "Goal": stated_percent(campaign["goal"]),
        "Confidence": stated_percent(campaign["confidence"]),
        "Rolls up into": campaign["parent"] or "none",
        **{row["input"]: row["value"] for row in campaign["assumptions"]},
    }
    return [_cause("input", text, []) for text in differences(old, new)]


def _inputs(baseline: Json, facts: Facts, now: Json, track: Json) -> Iterator[Json]:
    then = baseline["campaigns"][now["key"]]
    for text, subsystem in changed_inputs(baseline, facts, now["key"]):
        yield _cause("input", text, [], subsystems=[subsystem] if subsystem else [])
    for text, steps in changed_lengths(baseline, facts, then["steps"], track["points"]):
        yield _cause("changed", text, steps)
    if not now["current"]:
        return
    if now["mtbf"] and then.get("mtbf") and (moved := mtbf_change(then["mtbf"], now["mtbf"])):
        yield _cause("mtbf", moved, [])
    was, passes = then.get("subsystem_passes"), now["mission"]["subsystem_passes"]
    if was not in (None, passes):
        text = f"Subsystems’ passes since its first run: were {was:,}, are {passes:,}"
        yield _cause("subsystem_passes", text, [])


def _campaign(baseline: Json, facts: Facts, now: Json, track: Json) -> Json:
    then, causes = baseline["campaigns"].get(now["key"]), list[Json]()
    if then:
        if facts["format"] > 1:
            causes += _inputs(baseline, facts, now, track)
            unexplained = "A report’s links, or the method, changed"
        else:
            causes += _inputs_in_format_1(then, now)
            unexplained = "An input of a subsystem or an overlap group, or the method, has changed"
        causes += _steps(then["steps"], track, baseline["date"])
        moved = now["current"] and any(_moved(then.get(n), now[n]) for n in _WATCHED)
        if moved and not causes:
            causes.append(_cause("input", unexplained, []))
    return {
        "key": now["key"],
        "name": now["name"],
        "before": then and {name: then.get(name) for name in _FIGURES},
        "causes": causes,
    }


def _moved(then: float | None, now: float) -> bool:
    return then is not None and not math.isclose(then, now, rel_tol=1e-9)


def _cause(kind: str, text: str, steps: list[Json], **more: Any) -> Json:
    last = steps[-1] if steps else {}
    return {
        "kind": kind,
        "text": text,
        "runs": [step["run"] for step in steps if step["run"]],
        "subsystems": sorted({step["subsystem"] for step in steps} - {None}),
        **{name: last.get(name) for name in ("date", "problem")},
        **{"back_dated": False, "from": None, "to": None, **more},
    }


def _key(step: Json) -> tuple[Any, ...]:
    if step["event"] == "roll_up":
        return step["event"], step["subsystem"]
    if step["event"] == "design_change":
        return step["event"], step["inputs"]["id"]
    # A report with no run may count in a system and in its subsystem.
    where = step["subsystem"] if step["event"] == "fail" else None
    return ("run", step["run"]) if step["run"] else (step["event"], step["problem"], where)


def _describe_steps(steps: list[Json]) -> str:
    return f"{len(steps):,} passes" if len(steps) > 1 else _EVENTS[steps[0]["event"]]


def _grouping_key(step: Json) -> object:
    """The key for grouping steps: consecutive passes share one, and so make one line."""
    return bool(step["subsystem"]) if step["event"] == "pass" else _key(step)


def _steps(then: list[Json], track: Json, since: str) -> Iterator[Json]:
    points, old = track["points"], {_key(step): step for step in then}
    levels = [each["reliability"] for each in (track["start"], *points) if each]

    def line_of(place: int) -> tuple[Any, ...]:
        step = points[place]
        earlier = old.get(_key(step))
        change = _difference(earlier, step) if earlier else None
        return change, not earlier and step["date"] < since, _grouping_key(step)

    for (change, back_dated, _), run in groupby(range(len(points)), line_of):
        places = list(run)
        steps = [points[place] for place in places]
        if change is None:
            moved = {"from": levels[places[0]], "to": levels[places[-1] + 1]}
            yield _cause("new", _describe_steps(steps), steps, back_dated=back_dated, **moved)
        elif change:
            yield _cause("changed", f"{_describe_steps(steps)}: {change}", steps)
    present = {_key(point) for point in points}
    for _, left in groupby((step for step in then if _key(step) not in present), _grouping_key):
        steps = list(left)
        yield _cause("removed", f"{_describe_steps(steps)}: no longer counted", steps)


def _difference(then: Json, now: Json) -> str:
    if then["event"] != now["event"]:
        return f"was a {_EVENTS[then['event']].lower()}"
    old, new = ({"date": s["date"], "report": s["problem"], **s["inputs"]} for s in (then, now))
    return "; ".join(
        f"{name.replace('_', ' ')} was {_shown(old.get(name))}, is {_shown(new.get(name))}"
        for name in sorted(old | new)
        if old.get(name) != new.get(name)
    )


def _shown(value: Any) -> str:
    if isinstance(value, list) and all(isinstance(part, str) for part in value):
        return ", ".join(value)
    return (
        "not set" if value is None else value if isinstance(value, str) else str(Estimate.of(value))
    )


def _milestones(then: list[Json], facts: Facts) -> Iterator[Json]:
    def stated(milestone: Mapping[str, Any]) -> Json:
        goals = {f"goal for {key}": stated_percent(g) for key, g in milestone["goals"].items()}
        return {
            name: milestone[name].replace("_", " ") for name in ("name", "kind", "date")
        } | goals

    old = {each["id"]: stated(each) for each in then}
    for each in facts["milestones"]:
        was, now = old.pop(each["id"], None), stated(each)
        if was is None:
            yield {"name": each["name"], "text": "New."}
        elif was != now:
            moved = (
                f"{name} was {was.get(name, 'not set')}, is {now.get(name, 'not set')}"
                for name in sorted(was | now)
                if was.get(name) != now.get(name)
            )
            yield {"name": each["name"], "text": f"Its {'; its '.join(moved)}."}
    ended = {each["id"]: each["state"] for each in facts["ended_milestones"]}
    for pk, was in old.items():
        yield {"name": was["name"], "text": f"Marked as {ended[pk]}. Its history says why."}


def _reports(baseline: Json, facts: Facts) -> Iterator[Json]:
    def line(number: str, report: ReportFacts, kind: str, text: str) -> Json:
        return {"problem": number, "title": report["title"], "kind": kind, "text": text}

    old = dict(baseline["reports"])
    for now in facts["reports"]:
        number, state = now["number"], now["state"]
        if (then := old.pop(number, None)) is None:
            late = f" Back-dated to {now['found']}." if now["found"] < baseline["date"] else ""
            yield line(number, now, "new", f"New, and now {_state_in_words(state)}.{late}")
            continue
        values = pick(now, _COMPARED)
        edited = ", ".join(word for name, word in _COMPARED.items() if then[name] != values[name])
        edited = edited and f"Changed: {edited}."
        if then["state"] != state:
            kind = state if state in (ReportState.CLOSED, ReportState.VOID) else "moved"
            kind = "reopened" if then["state"] == ReportState.CLOSED and kind == "moved" else kind
            text = f"Was {_state_in_words(then['state'])}, is {_state_in_words(state)}. {edited}"
            yield line(number, now, kind, text.strip())
        elif edited or then["edition"] != now["edition"]:
            yield line(number, now, "edited", edited or "Edited. Its history says how.")
    for number, then in old.items():
        yield line(number, then, "left", "No longer in this scope.")


def _state_in_words(state: str) -> str:
    return state if state in (ReportState.CLOSED, ReportState.VOID) else f"in {state}"
