"""Each journal is an unbroken chain, ends where it says, and still holds the heads noted."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any

from praca.audit.findings import SITE, Finding, Places, quoted
from praca.audit.heads import Head
from praca.journal.models import SITE_CHAIN, Chain, Entry
from praca.journal.stored import batches, read

_COLUMNS = [field.name for field in Entry._meta.fields]


def heads(places: Places) -> list[Head]:
    return [
        Head(places.chain_name(end["id"]), end["length"], end["head"])
        for end in read(Chain.objects.filter(length__gt=0).order_by("id"), ("id", "length", "head"))
    ]


def check_chains(places: Places) -> Iterator[Finding]:
    ends = {end["id"]: end for end in read(Chain.objects.all(), ("id", "length", "head"))}
    empty = ends.keys() | places.keys.keys() | ({SITE_CHAIN} if places.keys else set())
    entries = read(Entry.objects.order_by("chain_id", "sequence", "id"), _COLUMNS)
    for chain_id, chain in groupby(entries, itemgetter("chain")):
        empty.discard(chain_id)
        for fault in _faults(chain, ends.get(chain_id)):
            yield Finding(f"{places.of_chain(chain_id)}, journal", fault)
    for chain_id in sorted(empty):
        if chain_id in places.keys or chain_id not in ends or ends[chain_id]["length"]:
            yield Finding(f"{places.of_chain(chain_id)}, journal", "every entry was removed.")


def _faults(chain: Iterable[dict[str, Any]], end: dict[str, Any] | None) -> Iterator[str]:
    # The hash is None after a fault, so that one fault is not named again at the next entry.
    length = 0
    last_hash: str | None = ""
    for entry in chain:
        number, about = entry["sequence"], f"{entry['action']}, on {entry['subject_label']}"
        name = f"entry {number} ({about})"
        if not isinstance(number, int) or number <= length:
            yield f"{name} was inserted or renumbered."
            continue
        if number > length + 1:
            yield _removed(length + 1, number - 1)
            last_hash = None
        intact = _is_intact(entry)
        if not intact:
            yield f"{name} was altered, moved or inserted: it does not match its hash."
        elif last_hash not in (None, entry["previous_hash"]):
            yield f"{name} does not follow from the entry before it: one of them was replaced."
        length, last_hash = number, entry["hash"] if intact else None
    if end is None:
        yield "the record of where it ends was removed."
    elif isinstance(end["length"], int) and end["length"] > length:
        yield _removed(length + 1, end["length"])
    elif end["length"] != length:
        yield f"it has {length} entries, but should end at entry {end['length']}."
    elif last_hash not in (None, end["head"]):
        yield f"its last entry, {length}, does not match the recorded head {quoted(end['head'])}."


def _removed(first: int, last: int) -> str:
    return (
        f"entry {first} is missing." if first == last else f"entries {first} to {last} are missing."
    )


def _is_intact(entry: dict[str, Any]) -> bool:
    try:
        stored = Entry(**{field.attname: entry[field.name] for field in Entry._meta.fields})
        return bool(stored.compute_hash() == entry["hash"])
    except TypeError:  # An unreadable value.
        return False


def check_noted(places: Places, noted: Iterable[Head]) -> Iterator[Finding]:
    """A hash covers all before it, so finding it in its place vouches for the chain up to there."""
    for batch in batches(noted):
        entries = Entry.objects.filter(sequence__in={head.length for head in batch})
        found = {
            (places.chain_name(entry["chain"]), entry["sequence"]): entry["hash"]
            for entry in read(entries, ("chain", "sequence", "hash"))
        }
        for head in batch:
            place = "Site, journal" if head.chain == SITE else f"Project {head.chain}, journal"
            stored = found.get((head.chain, head.length))
            if stored is None:
                fault = "is gone: the chain was rolled back or removed"
                yield Finding(place, f"entry {head.length}, noted earlier as its head, {fault}.")
            elif stored != head.hash:
                fault = "has another hash now: the chain was rebuilt"
                yield Finding(place, f"entry {head.length}, noted earlier as its head, {fault}.")
