from typing import Any

from django import forms

from praca.accounts.forms import SigningPassword
from praca.accounts.models import User
from praca.customers.models import Answer, CustomerApproval
from praca.guests.access import guests_of
from praca.web.forms import PageForm, RecordForm, reason_input


class AskForm(PageForm):
    guest = forms.ModelChoiceField(
        User.objects.none(),
        label="The customer’s guest",
        help_text="They can then read sections A and B. Guests are added under Members.",
    )

    def prepare(self) -> None:
        self.choose_from("guest", guests_of(self.project))


class NotifyForm(AskForm):
    message = reason_input("It goes into their notice and mail.", required=False)


class LetterForm(RecordForm):
    password = SigningPassword()

    class Meta:
        model = CustomerApproval
        fields = ("letter", "answerer", "answered_on", "comment")
        widgets = {"comment": forms.Textarea({"rows": 3})}

    def prepare(self) -> None:
        self.choose_from("letter", self.instance.problem.attachments.filter(removed=False))
        for name in ("letter", "answerer", "answered_on"):
            self.fields[name].required = True
        self.fields[
            "letter"
        ].help_text = "If it is not here, first add it from the report’s Add menu."
        self.fields["answerer"].help_text = "Who signed it for the customer."
        self.fields["comment"].help_text = "Its reference, and any conditions."


class AnswerForm(PageForm):
    answer: Any = forms.ChoiceField(label="Your answer", choices=Answer, widget=forms.RadioSelect)
    comment = reason_input("Any conditions, or why you decline.", required=False)
    password = SigningPassword()
