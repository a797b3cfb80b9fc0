from django.dispatch import Signal

# The filing form has saved a draft, is about to submit one, or has filed a report. Sent inside the
# transaction with `request` and `problem`, for an app whose `filing.fields` panel adds an input.
form_saved = Signal()
