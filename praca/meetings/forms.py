from praca.attachments.forms import UploadForm


class PapersForm(UploadForm):
    about_photos = ""
    about_caption = "What it is. It goes with each file chosen, and is listed in the pack."
