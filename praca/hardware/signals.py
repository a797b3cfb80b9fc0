from django.dispatch import Signal

# These are sent inside the transaction, so a receiver that raises undoes the write.

# Before `installations` are saved, new or corrected, with `project` and `actor`.
installing = Signal()

# After `lots` were added or edited, with `project` and `actor`.
lots_changed = Signal()

# Asks what blocks a `unit` because of a part in it. A receiver answers with a set of sentences.
part_blockers_wanted = Signal()
