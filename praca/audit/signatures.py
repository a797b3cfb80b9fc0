"""Signatures match their hashes and their records, and justify each record's state.

Their rows are replayed like any other. These checks hold even if the journal was made to agree.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from django.apps import apps
from django.db.models import Model

from praca.audit.findings import Finding, Places, label_of
from praca.common.features import declared_code
from praca.common.orm.related import with_related
from praca.journal.models import Signature
from praca.journal.stored import batches, equal, read, read_object
from praca.journal.values import sha256
from praca.projects.roles import Role
from praca.projects.signed_records import ANOTHER, Needs, SignedRecordKind

Signed = dict[str, Any]

KINDS: list[type[SignedRecordKind]] = declared_code("signed_records")
_READ = ("subject_id", "step", "role", "signer_name", "content")


def check_hashes(places: Places) -> Iterator[Finding]:
    for row in read(Signature.objects.all(), ("id", "content", "content_hash")):
        if sha256(str(row["content"])) != row["content_hash"]:
            fault = "the content signed does not match its hash."
            yield Finding(places.of_row(Signature, row["id"]), fault)


def check_signed_records(places: Places) -> Iterator[Finding]:
    for kind in KINDS:
        records = apps.get_model(kind.label)._base_manager.order_by("pk")
        for ids in batches(records.values_list("pk", flat=True).iterator()):
            yield from _check_or_split(places, kind, ids)


def _check_or_split(places: Places, kind: type[SignedRecordKind], ids: list[int]) -> list[Finding]:
    """Halve a batch that cannot be read, until the damaged records stand alone."""
    try:
        return list(_check(places, kind, ids))
    except Exception as error:  # A damaged row can fail to load in any way.
        if len(ids) == 1:
            fault = f"it cannot be read, so its signatures were not checked ({error!r:.200})."
            return [Finding(places.of_row(apps.get_model(kind.label), ids[0]), fault)]
    halves = ids[: len(ids) // 2], ids[len(ids) // 2 :]
    return [finding for half in halves for finding in _check_or_split(places, kind, half)]


def _check(places: Places, kind: type[SignedRecordKind], ids: list[int]) -> Iterator[Finding]:
    rules, standing = kind(ids), defaultdict(list)
    signatures = Signature.objects.standing().filter(subject_type=kind.label, subject_id__in=ids)
    for signature in read(signatures, _READ):
        standing[signature["subject_id"]].append(signature)
    records = apps.get_model(kind.label)._base_manager.filter(pk__in=ids).order_by("pk")
    for record in with_related(records, *kind.related):
        given, needs = standing[record.pk], rules.needs(record)
        content = cache(partial(rules.content, record))
        faults = list(_unjustified(needs, given))
        for signature in given:
            name = f"the {_step(signature['step'])} signature of {signature['signer_name']}"
            if signature["step"] not in needs:
                faults.append(f"{name} stands, which the record’s state does not allow.")
            elif changed := _changed(record, signature, content(signature["step"])):
                faults.append(f"{name} no longer matches the record, in {', '.join(changed)}.")
        yield from (Finding(places.of_record(record), fault) for fault in faults)


def _step(step: Any) -> str:
    return str(step).replace("_", " ")


def _unjustified(needs: Needs, given: list[Signed]) -> Iterator[str]:
    for step, roles in needs.items():
        signed = {signature["role"] for signature in given if signature["step"] == step}
        signed |= {ANOTHER} if signed - {Role.SMA} else set()
        names = dict(Role.choices)
        if lacking := [str(names.get(role, role)) for role in roles if role not in signed]:
            yield f"its state needs a {_step(step)} signature by {', '.join(lacking)}; none stands."


def _changed(record: Model, signature: Signed, now: dict[str, Any]) -> list[str]:
    signed = read_object(signature["content"]) or {}
    # The signer's reason is signed beside the record's content. A change request holds its own.
    reason = {"reason": getattr(record, "reason", signed["reason"])} if "reason" in signed else {}
    now = now | reason
    return [
        label_of(type(record), name)
        for name in now | signed
        if not equal(signed.get(name), now.get(name), links_by_id=True)
    ]
