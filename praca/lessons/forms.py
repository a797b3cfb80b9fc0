from django import forms

from praca.accounts.forms import SigningPassword
from praca.codes.models import DefectCode
from praca.common.search import LONGEST_QUERY
from praca.lessons.models import Audience, Lesson, LessonState
from praca.projects.models import Item
from praca.web.forms import PageForm, RecordForm, ticks


class LessonForm(RecordForm):
    member_sets = {"items": ("lesson_item", "item"), "codes": ("lesson_code", "code")}
    items = ticks(
        Item,
        "Items",
        "It is offered for these, their parts, and the same part numbers in other projects.",
        required=False,
    )
    codes = ticks(DefectCode, "Defect codes", "It is offered for these too.", required=False)

    class Meta:
        model = Lesson
        fields = Lesson.FIELDS

    def prepare(self) -> None:
        self.choose_from("items", self.project.items.all())
        self.choose_from("codes", DefectCode.objects.of(self.project))
        if self.instance.pk:
            self.fields["items"].initial = self.instance.items
            self.fields["codes"].initial = self.instance.codes


class PublishForm(PageForm):
    audience = forms.ChoiceField(
        label="Publish it to",
        choices=Audience.choices,
        initial=Audience.PROJECT,
        widget=forms.RadioSelect,
        help_text="People outside the project read the lesson, its items and its codes, "
        "with the project’s name and marking. They see nothing of the report.",
    )
    password = SigningPassword()


class LibraryForm(PageForm):
    q = forms.CharField(label="Words", required=False, max_length=LONGEST_QUERY)
    state = forms.ChoiceField(
        required=False,
        choices=[
            ("", "Published"),
            (LessonState.DRAFT, "Drafts in your projects"),
            (LessonState.WITHDRAWN, "Withdrawn in your projects"),
        ],
    )
