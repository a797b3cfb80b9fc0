from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from typing import Any

from django.db.models import Model
from django.dispatch import Signal

# An item moved in the tree. Sent inside the transaction, with `project` and `actor`.
tree_changed = Signal()

# Asked before a `unit`'s serial number changes, or its item, in which case `moving` is true. A
# receiver answers with a locked record that names it, or None.
signed_mentions_of_unit = Signal()

# Sent before a `unit` moves to another item. A receiver answers with a context manager, inside
# which the move is made, and which raises to refuse it.
unit_moving = Signal()

# A `unit` has left its `old_item`. Sent inside the transaction, with `actor` and `reason`.
unit_moved = Signal()

# Sent before a `unit` is given another lot or item, with `field`. A receiver raises to refuse it.
unit_leaving_lot = Signal()

# Sent before `values` are saved to a `record`, which is an item, unit or lot, with `actor`. A
# receiver raises to refuse them, or answers with a context manager inside which they are saved.
hardware_editing = Signal()

# A `membership` is no guest's now, or had lapsed as one. Sent inside the transaction, with `actor`.
guest_left = Signal()


@contextmanager
def checked_edit(actor: Any, record: Model, values: dict[str, Any]) -> Iterator[None]:
    """Sends `hardware_editing`, with only the values that differ."""
    changes = {name: new for name, new in values.items() if getattr(record, name, new) != new}
    answers: Any = hardware_editing.send(type(record), record=record, values=changes, actor=actor)
    with ExitStack() as checks:
        for _, check in answers:
            checks.enter_context(check or nullcontext())
        yield
