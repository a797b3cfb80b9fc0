"""The headings and words that people use on a worksheet."""

import re
from typing import Any

from growth.design.fmea.models import ActionStatus, Criticality, FailureMode
from praca.exchange.cells import name_key
from praca.exchange.errors import quoted
from praca.imports.fields import Field, of_model, one_of
from praca.imports.kinds.report_fields import item_link
from praca.projects.models import Project

MODE = "failure_mode"

_LOCAL = ("local effects", "local", "local failure effect", "effect on item")
_NEXT = (
    "next level effects",
    "next higher level",
    "next higher effect",
    "next higher effects",
    "next higher level effect",
    "next higher level effects",
    "next higher assembly",
    "nha",
    "next level",
    "next higher",
    "next",
    "subsystem effect",
    "effect on subsystem",
)
_END = ("end effects", "end", "system effect", "mission effect", "effect on system")
_CONTROLS = ("current controls", "current design controls", "current process controls")
DETECTION = (
    "detection method",
    "failure detection method",
    "failure detection",
    "method of detection",
    "how detected",
    "current controls",
    *(f"{name} detection" for name in (*_CONTROLS, "controls")),
    "detection controls",
    "current detection controls",
    *_CONTROLS[1:],
)
SUBHEADINGS = (
    *_LOCAL,
    *_NEXT,
    *_END,
    "local effect",
    "next level effect",
    "end effect",
    "prevention",
    "detection",
    "actions taken",
    "severity",
    "occurrence",
    "rpn",
    "sev",
    "occ",
    "det",
    "s",
    "o",
    "d",
)

# A bare “Severity” is not among them: on its usual scale of 1 to 10, 1 is the mildest.
_HEADINGS = {
    "reference": (
        "id",
        "ref",
        "no",
        "number",
        "identification number",
        "fmea id",
        "fmea no",
        "fmea number",
        "failure mode id",
        "failure mode no",
        "mode id",
        "cil no",
    ),
    "function": ("functions", "item function"),
    "cause": (
        "causes",
        "failure cause",
        "failure causes",
        "potential cause",
        "potential causes",
        "potential causes of failure",
        "potential cause of failure",
        "cause of failure",
        "possible cause",
        "possible causes",
        "probable cause",
        "failure mechanism",
        "potential causes/mechanisms of failure",
    ),
    "local_effect": _LOCAL,
    "next_effect": _NEXT,
    "end_effect": (
        *_END,
        "effect",
        "effects",
        "failure effect",
        "failure effects",
        "potential effects",
        "potential effects of failure",
        "potential effect of failure",
        "effect of failure",
    ),
    "detection": DETECTION,
    "action": (
        "actions",
        "recommended action",
        "recommended actions",
        "corrective action",
        "mitigation",
        "mitigations",
        "compensating provisions",
        "compensating provision",
    ),
    "retention_rationale": ("rationale for retention", "acceptance rationale", "rationale"),
    "identified_on": ("date identified", "analysis date", "date added"),
    "other_names": ("also known as",),
}

# The severity classes of MIL-STD-1629, and the plain words of older NASA worksheets.
_WORDS = {
    "1": ("i", "catastrophic"),
    "2": ("ii", "critical"),
    "3": ("iii", "marginal", "major", "significant"),
    "4": ("iv", "minor", "negligible"),
}
_BY_WORD = {word: value for value, words in _WORDS.items() for word in words}
_BY_WORD |= {name_key(str(each.label)): each.value for each in Criticality}
_BY_WORD |= {value + word: value for value, words in _WORDS.items() for word in words}
_BY_WORD |= {words[0] + word: value for value, words in _WORDS.items() for word in words[1:]}
# In “2/1R” the second is the function's, which is the worse. “1R2” counts the redundant paths.
_CATEGORY = re.compile(r"(?:[123]/(?=[12]R))?(1S|[12]R|[1-4])(?:(?<=R)/?[2-4]|/\1|\.0+)?")
_PREFIX = re.compile(r"\A(?:criticality|crit|category|cat|class)\b\.?", re.IGNORECASE)


def read_criticality(text: str) -> str:
    bare = _PREFIX.sub("", text)
    if found := _CATEGORY.fullmatch("".join(bare.upper().split())):
        return found[1]
    if not set(text) & set("?/") and (value := _BY_WORD.get(name_key(bare))):
        return value
    raise ValueError(f"{quoted(text)} is not one of: {', '.join(Criticality.values)}.")


def worksheet_fields(project: Project) -> list[Field]:
    statuses = one_of(
        ActionStatus.choices,
        open=("new", "not started", "to do", "tbd"),
        planned=("in progress", "in work", "ongoing"),
        completed=("complete", "closed", "done", "implemented", "verified"),
    )
    categories = {value: str(label) for value, label in Criticality.choices}
    link: dict[str, Any] = item_link(project)
    find = link["read"]
    link["read"] = lambda text: find(" ".join(text.split()))
    modes: tuple[str, ...] = (
        "failure modes",
        "potential failure mode",
        "potential failure modes",
        "mode",
    )
    modes += ("failure modes and causes", "failure mode description")
    name = of_model(FailureMode, "name")
    return [
        of_model(
            FailureMode,
            "item",
            "item key",
            "component",
            "item name",
            "component name",
            "part",
            "part name",
            "assembly",
            "item/function",
            "item/functional identification",
            "part number",
            "item/functional identification (nomenclature)",
            required=True,
            **link,
        ),
        Field(MODE, name.label, modes, required=True, read=name.read),
        of_model(
            FailureMode,
            "criticality",
            "criticality category",
            "crit",
            "crit cat",
            "criticality class",
            "severity class",
            "severity category",
            "severity classification",
            read=read_criticality,
            options=categories,
        ),
        of_model(FailureMode, "status", **statuses),
        *(of_model(FailureMode, field, *names) for field, names in _HEADINGS.items()),
        Field("retired_on", "Retired on", form="date"),
    ]
