from django import forms
from django.conf import settings

from praca.attachments.incoming import limit_in_words
from praca.attachments.receiving import MOST_FILES
from praca.problems.models import Attachment
from praca.web.forms import PageForm

LONGEST_CAPTION = Attachment._meta.get_field("caption").max_length


class _SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class UploadForm(PageForm):
    # Only drawn here: a `Receiver` reads the files.
    file = forms.Field(label="Files", required=False, widget=_SeveralFiles)
    caption = forms.CharField(required=False, max_length=LONGEST_CAPTION)

    about_photos = " JPEG, PNG, GIF and WebP photos are shown on the report."
    about_caption = "What it shows. It goes with each file chosen, and prints with the report."

    def prepare(self) -> None:
        file = self.fields["file"]
        file.help_text = (
            f"Of any type: up to {limit_in_words()} at a time, in one file or as many as "
            f"{MOST_FILES}.{self.about_photos}"
        )
        file.widget.attrs |= {
            "data-most-bytes": settings.LARGEST_ATTACHMENT,
            "data-most-files": MOST_FILES,
        }
        self.fields["caption"].help_text = self.about_caption
        self.fields["caption"].widget.attrs["data-longest"] = LONGEST_CAPTION
