from django.dispatch import Signal

# Both are sent inside the transaction, so a receiver that raises undoes the write.

# Before `installations` are saved, new or corrected, with `project` and `actor`.
installing = Signal()

# After `lots` were added or edited, with `project` and `actor`.
lots_changed = Signal()
