"""Write a row and its journal entry together. Callers hold the chain's lock."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import connection, models
from django.db.models import F
from django.utils import timezone

from praca.common.capacity import waiting_for
from praca.common.errors import Stale
from praca.common.models import Record, assign
from praca.common.orm.bulk import copier, insert
from praca.common.orm.prepared import prepared
from praca.common.validation import validate, validate_fields
from praca.journal.models import SITE_CHAIN, Chain, Entry
from praca.journal.signals import entry_written
from praca.journal.values import canonical, difference, is_journalled, snapshot

_new_entry = copier(Entry())


def lock(chain_id: int) -> Chain:
    """Wait for the project's other writers. One lock a project cannot deadlock with itself."""
    # Outside a transaction, Django's own query refuses a lock that would not be held.
    found: list[Chain] = _chain_if_free(chain_id) if connection.in_atomic_block else []
    if found:
        return found[0]
    with waiting_for(chain_id):
        return Chain.objects.select_for_update().get_or_create(id=chain_id)[0]


@prepared
def _chain_if_free(chain_id: int) -> models.QuerySet[Chain]:
    return Chain.objects.select_for_update(skip_locked=True).filter(id=chain_id)


def next_sequence(chain_id: int) -> int:
    """A number that orders records by when they were entered, whatever the clock says."""
    return lock(chain_id).length + 1


def create(
    actor: AbstractBaseUser | None,
    action: str,
    row: models.Model,
    *,
    subject: Record | None = None,
    reason: str = "",
) -> None:
    """Save a row that is new to the journal. A child row names its `subject`."""
    validate(row, _chain_id(subject or row))
    row.save()
    if subject is not None:
        _advance(subject)
    _append(actor, action, subject or row, row, {}, snapshot(row), reason)


def create_many(
    actor: AbstractBaseUser | None,
    action: str,
    rows: Sequence[models.Model],
    *,
    subjects: Sequence[Record] = (),
    reason: str = "",
    clean: bool = True,
) -> None:
    """As `create`, for rows of one model and project, with the subject of each if they have any.

    It sends no `entry_written`, and an entry leaves out the fields that hold their defaults.
    Without `clean`, the caller has checked for all rows at once what the model's `clean` checks.
    """
    if not rows:
        return
    owners: Sequence[Any] = subjects or rows
    chain, given = lock(_chain_id(owners[0])), []
    check = validate if clean else validate_fields
    defaults = [(field, field.attname, field.get_default()) for field in rows[0]._meta.fields]
    for row in rows:
        held = row.__dict__
        fields = [field for field, name, default in defaults if held[name] != default]
        check(row, chain.pk, fields)
        given.append([field.name for field in fields if is_journalled(field)])
    insert(rows)
    versions = {subject.pk: subject.version for subject in subjects}
    entries = []
    for subject, row, names in zip(owners, rows, given, strict=True):
        if subjects:
            versions[subject.pk] += 1
            subject.version = versions[subject.pk]
        entries.append(
            _next_entry(chain, actor, action, subject, row, {}, snapshot(row, names), reason)
        )
    _save_advances(subjects)
    insert(entries)
    chain.save(update_fields=["length", "head"])


def _save_advances(subjects: Sequence[Record]) -> None:
    """One version for each time that a record is listed, in one update of it."""
    by_steps = defaultdict(list)
    for pk, steps in Counter(subject.pk for subject in subjects).items():
        by_steps[steps].append(pk)
    for steps, ids in by_steps.items():
        type(subjects[0])._default_manager.filter(pk__in=ids).update(version=F("version") + steps)


def update(
    actor: AbstractBaseUser | None,
    action: str,
    row: models.Model,
    values: dict[str, Any],
    *,
    allowed: Collection[str] | None = None,
    subject: Record | None = None,
    reason: str = "",
) -> dict[str, Any]:
    """Save the values on a row read under the lock; give those that really changed, as plain."""
    before, after = propose(row, values, allowed=allowed, subject=subject)
    if after:
        row.save(update_fields=list(after))
        _advance(subject or row)
        _append(actor, action, subject or row, row, before, after, reason)
    return after


def update_many(
    actor: AbstractBaseUser | None,
    action: str,
    rows: Sequence[Record],
    values: dict[str, Any],
    *,
    reason: str = "",
) -> None:
    """Save the same valid values on records of one model and project, read under the lock.

    It sends no `entry_written`.
    """
    if not rows:
        return
    chain, entries = lock(_chain_id(rows[0])), []
    for row in rows:
        before = snapshot(row, values)
        assign(row, values, values)
        before, after = difference(before, snapshot(row, values))
        row.version += 1
        entries.append(_next_entry(chain, actor, action, row, row, before, after, reason))
    stored = type(rows[0])._base_manager.filter(pk__in=[row.pk for row in rows])
    stored.update(version=F("version") + 1, **values)
    insert(entries)
    chain.save(update_fields=["length", "head"])


def propose(
    row: models.Model,
    values: dict[str, Any],
    *,
    allowed: Collection[str] | None = None,
    subject: Record | None = None,
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Set and check the values without saving; give what differs, before and after."""
    before = snapshot(row, [name for name in values if allowed is None or name in allowed])
    assign(row, values, values if allowed is None else allowed)
    validate(row, _chain_id(subject or row))
    return difference(before, snapshot(row, values))


def note(
    actor: AbstractBaseUser | None,
    action: str,
    subject: models.Model,
    *,
    reason: str = "",
    advance: bool = False,
) -> None:
    """Journal something that changes no journalled field; `advance` gives a new version."""
    if advance:
        _advance(subject)
    _append(actor, action, subject, subject, {}, {}, reason)


def require_seen(subject: Record, version: int, *actions: str) -> None:
    """Raises `Stale` if one of `actions` was journalled after `version`. Others do not conflict."""
    missed = Entry.objects.since(subject, version).filter(action__in=actions)
    if not 1 <= version <= subject.version or missed.exists():
        raise Stale(subject, version)


def require_row_seen(subject: Record, version: int, row: models.Model) -> None:
    """Raises `Stale` if this child row changed after `version`. Its siblings do not conflict."""
    entries = Entry.objects.since(subject, version)
    missed = entries.filter(row_type=row._meta.label_lower, row_id=row.pk)
    if not 1 <= version <= subject.version or missed.exists():
        raise Stale(subject, version)


def set_members(
    actor: AbstractBaseUser | None,
    noun: str,
    rows: Any,
    field: str,
    wanted: Collection[models.Model],
    subject: Record | None = None,
) -> bool:
    """Make a record's child `rows` name exactly these records. Gives whether anything changed.

    `subject` is needed where the rows' parent is itself a child row.
    """
    subject = subject or rows.instance
    present = {getattr(row, field): row for row in rows.filter(removed=False)}
    for member in present.keys() - set(wanted):
        update(actor, f"{noun}.removed", present[member], {"removed": True}, subject=subject)
    for member in dict.fromkeys(wanted):
        if member not in present:
            row = rows.model(**{rows.field.name: rows.instance, field: member})
            create(actor, f"{noun}.added", row, subject=subject)
    return present.keys() != set(wanted)


def _chain_id(subject: models.Model) -> int:
    return int(getattr(subject, "project_id", None) or SITE_CHAIN)


def _advance(subject: Any) -> None:
    subject.version += 1
    subject.save(update_fields=["version"])


def _append(
    actor: AbstractBaseUser | None,
    action: str,
    subject: Any,
    row: models.Model,
    before: dict[str, Any],
    after: dict[str, Any],
    reason: str,
) -> None:
    chain = lock(_chain_id(subject))
    entry = _next_entry(chain, actor, action, subject, row, before, after, reason)
    entry.save()
    chain.save(update_fields=["length", "head"])
    entry_written.send(Entry, entry=entry, subject=subject, row=row)


def _next_entry(
    chain: Chain,
    actor: Any,
    action: str,
    subject: Any,
    row: models.Model,
    before: dict[str, Any],
    after: dict[str, Any],
    reason: str,
) -> Entry:
    """Builds the entry and advances the chain. Saves neither."""
    entry = _new_entry()
    entry.chain, entry.actor = chain, actor
    vars(entry).update(
        sequence=chain.length + 1,
        at=timezone.now(),
        actor_name=str(actor) if actor else "Command line",
        action=action,
        subject_type=subject._meta.label_lower,
        subject_id=subject.pk,
        subject_version=subject.version,
        subject_label=str(subject),
        row_type=row._meta.label_lower,
        row_id=row.pk,
        row_label=str(row),
        before_json=canonical(before),
        after_json=canonical(after),
        reason=reason,
        previous_hash=chain.head,
    )
    entry.hash = entry.compute_hash()
    chain.length, chain.head = entry.sequence, entry.hash
    return entry
