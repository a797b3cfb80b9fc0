"""A status in words, tables and charts."""

from collections import Counter
from collections.abc import Iterator

from django.utils import timezone

from growth.methods.percent import percent
from growth.methods.verdict import MET_ON_JUDGEMENT
from growth.status.layout import campaigns, changes, design, hardware, summary, trends
from growth.status.layout.blocks import Cell, Chart, Document, Links, Section, facts_table, several
from growth.status.models import IssuedReport
from growth.status.rules import BLOCKERS
from praca.common.types import Json

ADVICE = "The verdict advises; people decide."
_MOST_NAMED = 8


def verdict_in_words(status: Json) -> str:
    return "Ready" if status["ready"] else "Not ready"


def reasons(status: Json) -> list[str]:
    if status["ready"]:
        return ["Every campaign meets its goal, and nothing blocks", *_caveats(status)]
    counts = Counter(blocker["kind"] for blocker in status["blockers"])
    return [
        several(counts[kind], one, more) if more else one.capitalize()
        for kind, (one, more) in BLOCKERS.items()
        if counts[kind]
    ]


def _caveats(status: Json) -> Iterator[str]:
    """The caveats to print beside "ready", such as a goal that is met only on judgement."""
    judged = [each for each in status["campaigns"] if each.get("verdict") == MET_ON_JUDGEMENT]
    judged.sort(key=lambda each: each["mission_lower_bound"])
    for each in judged[:_MOST_NAMED]:
        bound = percent(each["mission_lower_bound"], goal=each["goal"])
        yield f"But {each['key']} meets it on judgement: the record alone supports {bound}"
    if count := len(judged[_MOST_NAMED:]):
        yield f"But {several(count, 'more campaign meets', 'more campaigns meet')} it on judgement"
    if count := sum(not each.get("inputs_approved", True) for each in status["campaigns"]):
        yield f"But S&MA has not approved the inputs of {several(count, 'campaign')}"
    if count := sum(not each["binomial"]["trials"] for each in status["campaigns"]):
        yield f"But {several(count, 'campaign has', 'campaigns have')} had no run"
    missions = (each.get("mission") or {} for each in status["campaigns"])
    if count := sum(bool(each.get("untested_change")) for each in missions):
        yield f"But {several(count, 'campaign has', 'campaigns have')} an untested design change"
    if count := sum(each["kind"] == "retired_campaign" for each in status.get("cautions", ())):
        yield f"But {several(count, 'campaign is', 'campaigns are')} retired"
    if count := len(status.get("as_built", {}).get("missing", ())):
        yield f"But {several(count, 'expected part is', 'expected parts are')} not recorded in it"
    if count := len(status.get("as_built", {}).get("exempt", ())):
        yield f"But S&MA has signed {several(count, 'report')} as not applying to it"
    if count := len(status["uncovered_items"]):
        yield f"But {several(count, 'item has', 'items have')} no campaign"
    if count := sum(not each["clear"] for each in status["milestones"]):
        yield f"But {several(count, 'milestone is', 'milestones are')} blocked"
    if count := len(status.get("cautions", ())):
        yield f"{several(count, 'caution')} to read"


def document_of(
    status: Json, report: IssuedReport | None = None, *, live: bool = False
) -> Document:
    """The bars of a `live` one lead to their reports. Those of a stored one would not agree."""
    links, project = Links(status), status["project"]
    signed = [_signature(report)] if report else []
    glance, (blockers, cautions) = summary.glance(status, links), summary.findings(status, links)
    first = [glance, blockers, cautions]
    if "as_built" in status:
        first = [blockers, hardware.section(status["as_built"], links), cautions, glance]
    return Document(
        title=status["title"],
        marking=status["marking"],
        edition=report.number if report else "Draft, not signed",
        about=f"{project['key']} {project['name']} · {status['scope']['label']} · "
        f"as of {status['time']}",
        ready=status["ready"],
        verdict=verdict_in_words(status),
        reasons=reasons(status),
        advice=ADVICE,
        sections=[
            *signed,
            *first,
            changes.section(status, links),
            *design.sections(status, links),
            *(campaigns.section(each, status, links) for each in status["campaigns"]),
            *trends.sections(status, links if live else None),
            _basis(status, report),
        ],
    )


def chart_of(status: Json, name: str) -> Chart | None:
    """As `document_of(status).chart(name)`, without laying out the long tables."""
    for each in status["campaigns"]:
        if name == f"track-{each['key']}" and (track := status["tracks"][each["key"]])["start"]:
            return campaigns.chart(each, track)
    blocks = (block for section in trends.sections(status, None) for block in section.blocks)
    return next((b for b in blocks if isinstance(b, Chart) and b.name == name), None)


def _signature(report: IssuedReport) -> Section:
    rows = [("Remarks", Cell(report.remarks))] if report.remarks else []
    for each in report.signatures:
        absent = each.stands_in_for_name and f", standing in for {each.stands_in_for_name}"
        when = f"{timezone.localtime(each.signed_at):%Y-%m-%d %H:%M %Z}"
        rows.append((f"Signed for {each.role_name}", Cell(f"{each.signer_name}{absent}, {when}")))
        rows.append(("Meaning", Cell(f"“{each.meaning}”")))
    return Section("signature", "Issued by S&MA", [facts_table("Signature", "", rows)])


def _basis(status: Json, report: IssuedReport | None) -> Section:
    journal = status["journal"]
    rows = [
        ("Method version", Cell(str(status["method"]))),
        ("Journal entries", Cell(f"{journal['length']:,}")),
        ("Journal’s head hash", Cell(journal["head"])),
    ]
    if report:
        rows.append(("SHA-256 of the inputs", Cell(report.inputs_sha256)))
        rows += (("SHA-256 of what was signed", Cell(s.content_hash)) for s in report.signatures)
        rows.append(("To confirm the figures", Cell(f"praca recompute {report}")))
    lead = (
        "Demonstrated reliability is the chance that no design or process fault remains. It rests "
        "on judged inputs, and is not the chance that the next flight succeeds. Its lower bound "
        "is only the low end of the range of those inputs. Mission reliability is that chance, "
        "from runs, failures and verified fixes. No method copes with faults that no test reaches. "
        "The binomial bound uses only the count of runs and failures. It and the mission bound are "
        "one-sided, at each campaign’s confidence."
    )
    return Section("basis", "What this rests on", [facts_table("Basis", "", rows)], lead)
