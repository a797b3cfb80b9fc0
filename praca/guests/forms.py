from typing import Any

from django import forms

from praca.accounts.models import User
from praca.attachments.forms import UploadForm
from praca.common.fields import LONGEST_TEXT
from praca.guests.access import guests_of
from praca.problems.models import Attachment, Problem
from praca.problems.sections import TITLES
from praca.web.forms import PageForm, reason_input, ticks


def _comment(label: str, help_text: str) -> forms.CharField:
    widget = forms.Textarea({"rows": 4})
    return forms.CharField(label=label, help_text=help_text, max_length=LONGEST_TEXT, widget=widget)


class ShareForm(PageForm):
    sections = forms.MultipleChoiceField(
        required=False,
        choices=[(letter, f"{letter}: {TITLES[letter]}") for letter in TITLES if letter != "A"],
        widget=forms.CheckboxSelectMultiple,
        help_text="They always see the title, the state and section A, and later edits as well.",
    )
    files = ticks(Attachment, "Files", "Files added later stay hidden.", required=False)  # type: ignore[assignment]

    def __init__(self, *args: Any, problem: Problem, **kwargs: Any) -> None:
        self.problem = problem
        super().__init__(*args, **kwargs)

    def prepare(self) -> None:
        files = self.problem.attachments.filter(removed=False)
        self.choose_from("files", files)
        if not (self.is_bound or files.exists()):
            del self.fields["files"]


class NewShareForm(ShareForm):
    user = forms.ModelChoiceField(
        User.objects.none(), label="Guest", help_text="Administrators add guests under Members."
    )
    field_order = ("user",)

    def prepare(self) -> None:
        super().prepare()
        guests = guests_of(self.project)
        served = self.problem.shares.filter(ended=False).values("user")
        # The service says so, if it was shared with them while the form was open.
        self.choose_from("user", guests if self.is_bound else guests.exclude(pk__in=served))


class EndShareForm(PageForm):
    reason = reason_input("For the history. The guest does not see it.", required=False)


class ReadersForm(PageForm):
    guests = ticks(User, "Guests who read it", required=False)

    def __init__(self, *args: Any, among: list[User], **kwargs: Any) -> None:
        self.among = among
        super().__init__(*args, **kwargs)

    def prepare(self) -> None:
        self.choose_from("guests", User.objects.filter(pk__in=[each.pk for each in self.among]))


class ToGuestsForm(ReadersForm):
    text = _comment("Comment", "It goes to people outside the team, and may be mailed to them.")

    def prepare(self) -> None:
        super().prepare()
        self.fields["guests"].required = True


class GuestCommentForm(PageForm):
    text = _comment("Your comment", "The project’s team reads it, and can pass it on.")


class GuestUploadForm(UploadForm):
    about_photos = ""
    about_caption = "What they show. It appears as your comment."
