"""Reports issued by the released commit cefb28c come out the same. Never edit or remake the file.

It holds the inputs and the status of four. The first two say "ready", though today's rules would
block them: the runs contradict a campaign's inputs, and its MTBF target is missed.
"""

import json
import lzma
from pathlib import Path

import pytest

from growth.status import rules, verdict
from growth.status.layout import document_of
from growth.status.recompute import differences, recomputed
from growth.status.workbook import workbook_of

REPORTS = json.loads(
    lzma.decompress(Path(__file__).with_name("issued_reports.json.xz").read_bytes())
)


@pytest.mark.parametrize("report", REPORTS)
def test_each_is_confirmed_and_can_be_shown(report):
    assert list(differences(report["status"], recomputed(report["inputs"]))) == []
    assert workbook_of(document_of(report["status"]))


def test_todays_rules_would_block_one_that_was_ready():
    inputs, status = REPORTS[0]["inputs"], REPORTS[0]["status"]
    today = recomputed(inputs | {"kinds": rules.kinds_today()})
    assert status["ready"]
    assert {each["kind"] for each in today["blockers"]} == {"contradicted", "mtbf_missed"}


def test_a_kind_added_later_is_left_out_but_one_that_nobody_listed_is_an_error(monkeypatch):
    inputs = REPORTS[0]["inputs"] | {"kinds": rules.kinds_today()}
    issued = recomputed(inputs)
    monkeypatch.setattr(verdict, "_of_waivers", lambda _: [verdict.finding("new_kind", "New.")])
    with pytest.raises(ValueError, match="Add new_kind"):
        recomputed(inputs)
    monkeypatch.setitem(rules.BLOCKERS, "new_kind", ("one", "several"))
    assert list(differences(issued, recomputed(inputs))) == []
