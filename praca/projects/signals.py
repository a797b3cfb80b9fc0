from django.dispatch import Signal

# An item moved in the tree. Sent inside the transaction, with `project` and `actor`.
tree_changed = Signal()
