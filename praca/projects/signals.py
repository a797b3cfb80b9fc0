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
