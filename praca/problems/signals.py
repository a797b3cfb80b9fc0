from django.dispatch import Signal

# A submitted report changed. Sent inside the transaction, with `problem` and `actor`, so a
# receiver's writes commit with the change and its exceptions undo it.
problem_changed = Signal()

# Section F is about to be signed. A receiver that knows the test runs fills in its
# `campaigns`, and may raise ValidationError.
verification_proposed = Signal()

# Sent for many reports that were written in bulk, in place of `problem_changed`, with `problems`
# and `actor`. `new` tells whether they have just been made. With `same_text=True`, nothing that
# search reads has changed.
problems_changed = Signal()

# Asked for the analysis form of a `problem`. A receiver answers with the failure modes to offer,
# each with a few words about it.
failure_modes_wanted = Signal()
