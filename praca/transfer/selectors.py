"""What a record has from other sites."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Model, QuerySet

from praca.common.orm.prepared import Among, listed, prepared
from praca.problems.models import Problem
from praca.transfer.models import Origin, SignatureElsewhere, VerificationElsewhere


@dataclass
class MadeElsewhere:
    origins: list[Origin] = field(default_factory=list)
    verifications: list[VerificationElsewhere] = field(default_factory=list)
    signatures: list[SignatureElsewhere] = field(default_factory=list)


def made_elsewhere(record: Model) -> MadeElsewhere | None:
    return made_elsewhere_of([record]).get(record.pk)


def made_elsewhere_of(records: Iterable[Any]) -> dict[int, MadeElsewhere]:
    """By id, for records of one model. One that was made here is not among them."""
    found: dict[int, MadeElsewhere] = defaultdict(MadeElsewhere)
    # Most reports were not imported at all, and so cost no query.
    records = [each for each in records if not isinstance(each, Problem) or each.imported_id]
    if records:
        kind, ids = records[0]._meta.label_lower, listed(each.pk for each in records)
        for origin in _about(kind, ids, model=Origin):
            found[origin.subject_id].origins.append(origin)
        for signature in _about(kind, ids, model=SignatureElsewhere):
            found[signature.subject_id].signatures.append(signature)
        if found and isinstance(records[0], Problem):
            for verification in _verifications(ids):
                found[verification.problem_id].verifications.append(verification)
    return dict(found)


@prepared
def _about(kind: str, ids: str, *, model: Any) -> Any:
    return model.objects.filter(Among("subject_id", ids), subject_type=kind)


@prepared
def _verifications(ids: str) -> QuerySet[VerificationElsewhere]:
    return VerificationElsewhere.objects.filter(Among("problem", ids))
