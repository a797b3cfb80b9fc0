"""A box to tick under each long text, which says that it is Markdown."""

from typing import Any

from django import forms
from django.urls import reverse

from praca.common.fields import long_texts
from praca.common.markdown import has_markup
from praca.problems.models import Problem
from praca.web.forms import RecordForm


class MarkdownArea(forms.Textarea):
    template_name = "problems/markdown_area.html"

    class Media:
        js = (forms.Script("praca/markdown.js", defer=True),)

    def __init__(self, attrs: dict[str, Any], **tools: Any) -> None:
        super().__init__(attrs)
        self.tools = tools

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        return super().get_context(name, value, attrs) | self.tools


class WithMarkdown(RecordForm):
    """Adds `markdown` to the cleaned data."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.long_texts = [name for name in long_texts(type(self.instance)) if name in self.fields]
        if self.project is None:
            return
        row = self.instance
        problem = row if isinstance(row, Problem) else getattr(row, "problem", None)
        key, number = self.project.key, problem.number if problem else ""
        addresses = {
            "preview": f"{reverse('preview_text', args=[key])}?report={number}",
            "upload": number and reverse("attach", args=[key, number]),
        }
        for name in self.long_texts:
            field = self.fields[name]
            field.widget = MarkdownArea(
                field.widget.attrs, ticked=self._is_ticked(name), **addresses
            )

    def _asked(self) -> list[str]:
        data: Any = self.data
        return list(data.getlist("markdown") if hasattr(data, "getlist") else ())

    def _is_ticked(self, name: str) -> bool:
        if self.is_bound:
            return name in self._asked()
        text, listed = self.initial.get(name) or "", self.instance.markdown
        if text != getattr(self.instance, name):  # It was typed, and is back after a conflict.
            listed = self.initial.get("markdown", listed)
        # Plain text is offered as Markdown only if that would not change how it looks.
        return name in listed or not has_markup(text)

    def clean(self) -> Any:
        super().clean()
        typed, asked = self.cleaned_data, self._asked()
        typed["markdown"] = [
            name
            for name in self.long_texts
            if name in asked
            and name in typed
            and (name in self.instance.markdown or has_markup(typed[name]))
        ]
        return typed
