"""One campaign's pages: its figures, track, outlook, faults and assumptions."""

from collections.abc import Iterator

from growth.calculators.counting import DISCOUNTED_WARNING
from growth.calculators.outputs import number
from growth.drawing.charts import track_svg, with_short_labels
from growth.ledger.mtbf import mtbf_in_words
from growth.methods.percent import percent, stated_percent
from growth.methods.verdict import (
    CONTRADICTED,
    JUDGEMENT,
    MET,
    MET_ON_JUDGEMENT,
    RECORD,
    SHORT,
    UNAPPROVED,
)
from growth.status.layout.blocks import (
    NOTHING,
    Cell,
    Chart,
    Links,
    Section,
    TableBlock,
    TableColumn,
    chance,
    count,
    facts_table,
    number_column,
    several,
    verdict_of,
)
from growth.studies.bases import WHY_NOT
from growth.studies.counts import ESTIMATES
from praca.common.types import Json
from praca.estimates import Estimate

_COSTLIEST = 10
_NEEDED = "Passes still needed to meet the goal"
_VERDICTS = {
    MET: "It meets its goal of {goal}.",
    MET_ON_JUDGEMENT: "It meets its goal of {goal} on judgement, but not on the record.",
    SHORT: "It is short of its goal of {goal}.",
    CONTRADICTED: "The runs contradict the inputs, so its goal of {goal} is not met.",
    UNAPPROVED: "Its goal of {goal} is not met until S&MA approves the inputs.",
}


def section(campaign: Json, status: Json, links: Links) -> Section:
    key, track = campaign["key"], status["tracks"][campaign["key"]]
    blocks: list[TableBlock | Chart] = []
    if track["start"]:
        blocks = [
            chart(campaign, track),
            facts_table("Figures", "", list(_figures(campaign))),
            *([_tests_needed(campaign)] if campaign["outlook"] else []),
            _faults(campaign, links),
            _accepted(campaign, links),
        ]
    lead = _headline(campaign)
    title = f"{campaign['name']} ({key})"
    return Section(f"campaign-{key}", title, [*blocks, _assumptions(campaign)], lead, key)


def _headline(campaign: Json) -> str:
    goal = campaign["goal"]
    if campaign["reliability"] is None:
        return "Its reliability has not been computed yet."
    figure = f"Demonstrated reliability {percent(campaign['reliability'], goal=goal)}"
    if campaign["lower_bound"] is None:
        figure += ", with no uncertainty stated."
    else:
        bound = percent(campaign["lower_bound"], goal=goal)
        figure += f", with a lower bound of {bound} over the range of the judged inputs."
    if mission := campaign.get("mission"):
        mean, bound = (percent(mission[name], goal=goal) for name in ("reliability", "lower_bound"))
        level = stated_percent(campaign["confidence"])
        figure += f" Mission reliability {mean}, and at least {bound} ({level}, one-sided)."
    if not campaign["current"]:
        return f"Not current: the latest records are not in these figures. {figure}"
    verdict = _VERDICTS[verdict_of(campaign)].format(goal=stated_percent(goal))
    return f"{figure} {verdict}"


def chart(campaign: Json, track: Json) -> Chart:
    def draw() -> bytes:
        points = with_short_labels(track["points"])
        targets = {name: campaign[name] for name in ("goal", "confidence")}
        return track_svg(track["start"], points, scale=scale, **targets)

    # On a linear scale, such a goal could not be told from 100%.
    scale = "nines" if campaign["goal"] >= 0.995 else "linear"
    title = "Track: reliability after each run, failure and fix. Labels are report numbers"
    return Chart(f"track-{campaign['key']}", title, draw, (10, 3.6))


def _with_bound(figure: Json, goal: float) -> str:
    text = percent(figure["reliability"], goal=goal)
    bound = figure["lower_bound"]
    if bound is not None:
        text += f", lower bound {percent(bound, goal=goal)}"
    if mission := figure.get("mission"):
        text += f"; mission bound {percent(mission['lower_bound'], goal=goal)}"
    return text


def _evidence_rows(campaign: Json) -> Iterator[tuple[str, Cell]]:
    """The rows on exposure, reach, inputs and MTBF. A report of format 1 has none."""
    if not (mission := campaign.get("mission")):
        return
    exposure = f"{number(mission['exposure'])} missions, in the least tested part"
    if len(mission["parts"]) == 1:
        exposure = f"{number(mission['exposure'])} missions"
    elif mission["untested"]:
        exposure = f"None in {', '.join(mission['untested'])}, so the mission bound is 0"
    yield "Exposure", Cell(exposure)
    reach = f"Taken as {stated_percent(mission['reach'])} of the faults"
    yield "Reach of the tests", Cell(f"{reach}. No method copes with faults that no test reaches")
    surprise = f"Surprise {number(campaign['surprise'])}; 20 contradicts the inputs"
    yield "Check of the inputs", Cell(surprise)
    approval = "Approved by S&MA" if campaign["inputs_approved"] else "Not approved by S&MA"
    yield "Inputs", Cell(approval)
    if campaign["mtbf"]:
        yield "MTBF", Cell(mtbf_in_words(campaign["mtbf"]))


def _figures(campaign: Json) -> Iterator[tuple[str, Cell]]:
    goal, binomial, outlook = campaign["goal"], campaign["binomial"], campaign["outlook"]
    classical = "None: it has had no run of its own"
    if binomial["trials"]:
        counts = (
            f"{several(binomial['failures'], 'failure')} in {several(binomial['trials'], 'run')}"
        )
        level = stated_percent(campaign["confidence"])
        classical = (
            f"{percent(binomial['lower_bound'], goal=goal)}, from {counts} ({level}, one-sided)"
        )
    yield "Binomial bound", Cell(classical)
    yield from _evidence_rows(campaign)
    if planned := campaign["if_planned_fixes_verified"]:
        yield "If planned fixes are verified", Cell(_with_bound(planned, goal))
    if dropped := campaign["with_dropped_failures"]:
        left_out = several(len(dropped["problems"]), "void or not-relevant report")
        yield "With excluded failures", Cell(f"{_with_bound(dropped, goal)}, counting {left_out}")
    if not outlook:
        yield "Forecast and tests needed", Cell("Not yet current")
        return
    yield _forecast(campaign)
    if outlook["leans_on"]:
        yield "Reliability leans most on", Cell(outlook["leans_on"])
    if text := outlook["disagreement"]:
        warning = f" {DISCOUNTED_WARNING}" if ESTIMATES["discounted"] in text else ""
        yield "Other estimates", Cell(text + warning)


def _forecast(campaign: Json) -> tuple[str, Cell]:
    if not (forecast := campaign["outlook"]["forecast"]):
        return "Forecast", Cell("None: it needs a flight or a run")
    chance_of, low, high = (percent(forecast[name]) for name in ("reliability", "low", "high"))
    text = f"{chance_of} to succeed (5th to 95th percentile: {low} to {high})."
    if campaign["faults"] or campaign["accepted_risks"]:
        text += " It does not allow for the known faults."
    return f"Forecast of the next {'flight' if forecast['flights_only'] else 'run'}", Cell(text)


def _tests_needed(campaign: Json) -> TableBlock:
    needed = campaign["outlook"]["tests_needed"]
    if "mixes_by_basis" not in needed:
        return _tests_needed_in_format_1(campaign, needed)
    bases = {RECORD: "On the record", JUDGEMENT: "On judgement"}

    def cells(name: str, found: Json) -> list[Cell]:
        row = [Cell(name)]
        for each in (found["by_basis"][basis] for basis in bases):
            passes = (
                Cell(WHY_NOT[each["unreachable"]]) if each["unreachable"] else count(each["tests"])
            )
            row += [passes, chance(each["chance"] if each["tests"] else None)]
        return row

    columns = [TableColumn("If all are of this type", 3)]
    for label in bases.values():
        columns += [number_column(label, 1.9), number_column("Chance of passing all", 1.2)]
    rows = []
    for row in needed["by_test_type"]:
        rows.append(cells(row["test_type"], row))
        if later := row["after_planned_fixes"]:
            rows.append(cells(f"{row['test_type']}, once planned fixes are verified", later))
    classical = count(needed["binomial_tests"])
    rows.append([Cell("To meet it by the count of runs alone"), classical, *[Cell(NOTHING)] * 3])
    mixes = {"": needed["mixes_by_basis"]}
    mixes[" once planned fixes are verified"] = needed["mixes_by_basis_after_planned_fixes"] or {}
    note = " ".join(
        f"A mix that meets the goal {label.lower()}{when}: {_mix(found[basis]['mix'])}."
        for when, found in mixes.items()
        for basis, label in bases.items()
        if found.get(basis)
    )
    return TableBlock("Tests needed", _NEEDED, columns, rows, note=note)


def _mix(mix: list[Json]) -> str:
    return ", ".join(f"{each['tests']:,} of {each['test_type']}" for each in mix)


def _tests_needed_in_format_1(campaign: Json, needed: Json) -> TableBlock:
    suffix = "" if campaign["lower_bound"] is None else "_at_lower_bound"

    def passes(found: Json | None) -> Cell:
        if found and found[f"unreachable{suffix}"]:
            return Cell(WHY_NOT[found[f"unreachable{suffix}"]])
        return count(found[f"tests{suffix}"] if found else None)

    columns = (
        TableColumn("If all are of this type", 3),
        number_column("As things stand", 2),
        number_column("Once planned fixes are verified", 2),
    )
    rows = [
        [Cell(row["test_type"]), passes(row), passes(row["after_planned_fixes"])]
        for row in needed["by_test_type"]
    ]
    classical = count(needed["binomial_tests"])
    rows.append([Cell("To meet it by the count of runs alone"), classical, Cell(NOTHING)])
    mixes = {"mix": "", "mix_after_planned_fixes": " once planned fixes are verified"}
    note = " ".join(
        f"A mix that meets the goal{when}: {_mix(needed[name])}."
        for name, when in mixes.items()
        if needed[name]
    )
    return TableBlock("Tests needed", _NEEDED, columns, rows, note=note)


def _fault(fault: Json, links: Links) -> list[Cell]:
    severity = str(Estimate.of(fault["severity"]))
    if fault["default_severity"]:
        severity += " (default)"
    return [links.cell("problem", fault["problem"]), Cell(fault["title"]), Cell(severity)]


_OF_A_FAULT = (
    TableColumn("Report", 1.2, "key"),
    TableColumn("Title", 3.6),
    number_column("Severity", 1.7),
    number_column("Reliability without it", 1.2),
)


def _faults(campaign: Json, links: Links) -> TableBlock:
    goal, columns = campaign["goal"], (*_OF_A_FAULT, number_column("With its planned fix", 1.3))
    rows = [
        [
            *_fault(fault, links),
            *(chance(fault[name], goal) for name in ("without_it", "if_planned_fix_verified")),
        ]
        for fault in campaign["faults"]
    ]
    title, empty = "Open faults, the costliest first", "No fault awaits a fix."
    return TableBlock("Open faults", title, columns, rows, empty, most=_COSTLIEST)


def _accepted(campaign: Json, links: Links) -> TableBlock:
    rows = [
        [*_fault(fault, links), chance(fault["without_it"], campaign["goal"])]
        for fault in campaign["accepted_risks"]
    ]
    title = "Accepted risks: closed with no fix, and still counted against reliability"
    return TableBlock("Accepted risks", title, _OF_A_FAULT, rows, most=2 * _COSTLIEST)


def _assumptions(campaign: Json) -> TableBlock:
    columns = (
        TableColumn("Judged input", 3),
        TableColumn("Value", 2.8),
        TableColumn("Rationale, if graded", 3.2),
    )
    rows = [
        [Cell(row["input"]), Cell(row["value"]), Cell(row["rationale"] or NOTHING)]
        for row in campaign["assumptions"]
    ]
    return TableBlock("Assumptions", "Assumptions", columns, rows, note=campaign["description"])
