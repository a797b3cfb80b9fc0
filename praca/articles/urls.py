from django.urls import include, path

from praca.articles.permissions import VERBS
from praca.articles.views import decisions, lists, steps
from praca.articles.workflow import STEPS

on_report = [
    path("", lists.report_articles, name="report_articles"),
    path("add/", steps.add, {"way": "line"}, name="articles_add"),
    path("add-own/", steps.add, {"way": "own"}, name="articles_add_own"),
    path("add-sisters/", steps.add, {"way": "sisters"}, name="articles_add_sisters"),
    *(
        path(f"{step.slug}/", steps.take_step, {"name": name}, name=f"articles_{name}")
        for name, step in STEPS.items()
    ),
]
on_decision = [
    path("", decisions.decision, name="article_decision"),
    *(
        path(f"{v.replace('_', '-')}/", decisions.take_step, {"verb": v}, name=f"article_{v}")
        for v in VERBS
    ),
]

urlpatterns = [
    path("articles/", lists.project_articles, name="articles"),
    path("problems/<slug:number>/articles/", include(on_report)),
    path("articles/decisions/<int:pk>/", include(on_decision)),
]
