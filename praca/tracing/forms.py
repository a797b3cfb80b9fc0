from django import forms

from praca.tracing.trace import By
from praca.tracing.values import LONGEST_LIST, validate_values
from praca.web.forms import PageForm


class TraceForm(PageForm):
    required_css_class = ""
    use_required_attribute = False

    by = forms.ChoiceField(label="Trace a", choices=By.choices)
    value = forms.CharField(
        label="Number or name", max_length=LONGEST_LIST, validators=[validate_values]
    )
