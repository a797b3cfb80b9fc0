"""Sequential tests that ended in rejection, for the status."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from growth.design.sequential.models import SequentialTest
from growth.design.sequential.progress import progress
from growth.ledger.records import read_records
from praca.common.types import Json
from praca.problems.readiness import (
    ReadinessCheck,
    StatusScope,
    finding,
)


class RejectedTests(ReadinessCheck):
    name, group, order = "rejected_tests", "design", 40
    cautions = ("test_rejected",)

    def read(self, scope: StatusScope) -> list[Json]:
        return list(_rejected_tests(scope))

    def find_cautions(self, found: list[Json], facts: Mapping[str, Any]) -> Iterator[Json]:
        for test in found:
            text = "This sequential test has ended in rejection."
            yield finding("test_rejected", text, campaign=test["campaign"], title=test["name"])


def _rejected_tests(scope: StatusScope) -> Iterator[Json]:
    tests = SequentialTest.objects.filter(project=scope.project, withdrawn=False)
    if not tests.exists():
        return
    records = cache(read_records)
    for test in tests.filter(campaign__in=scope.campaigns).select_related("campaign"):
        if progress(test, records(test.campaign_id))["decision"] == "reject":
            yield {"campaign": test.campaign.key, "name": test.name}
