from django.urls import include, path

from praca.problems.views import (
    board,
    editing,
    extra_fields,
    follow_up,
    home,
    preview,
    report,
    rules,
    short_form,
    steps,
    waivers,
)
from praca.problems.waiver_permissions import VERBS

on_report = [
    path("", report.report, name="problem"),
    path("comment/", editing.comment, name="problem_comment"),
    *(
        path(f"{step.replace('_', '-')}/", view, {"step": step}, name=f"problem_{step}")
        for view, names in (
            (editing.edit, ("edit_filing", "edit_analysis", "set_final_code")),
            (steps.take_step, steps.PAGES),
        )
        for step in names
    ),
    path(
        "disposition-and-sign/",
        short_form.disposition_and_sign,
        name="problem_disposition_and_sign",
    ),
    path("review-and-verify/", short_form.review_and_verify, name="problem_review_and_verify"),
    path("assign/", follow_up.assign, name="problem_assign"),
    path("link/", follow_up.link, name="problem_link"),
    path("unlink/<slug:kind>/<slug:other>/", follow_up.unlink, name="problem_unlink"),
    path("recurrence-of/<slug:other>/", follow_up.recurrence, name="problem_recurrence"),
    path("dissent/", follow_up.dissent, name="problem_dissent"),
    path("dissents/<int:pk>/answer/", follow_up.answer, name="answer_dissent"),
    path("request-waiver/", waivers.request_waiver, name="problem_request_waiver"),
    path("actions/<int:pk>/complete/", editing.complete_action, name="complete_action"),
    path("<slug:relation>/new/", editing.row_form, name="new_row"),
    path("<slug:relation>/<int:pk>/", editing.row_form, name="edit_row"),
    path("<slug:relation>/<int:pk>/strike/", editing.strike_row, name="strike_row"),
]

urlpatterns = [
    path("", home.overview, name="project"),
    path("problems/<slug:number>/", include(on_report)),
    path("preview-text/", preview.preview_text, name="preview_text"),
    path("workflow/", rules.rules, name="workflow"),
    path("workflow/risk-rating/", rules.edit_risk_rule, name="edit_risk_rule"),
    path("workflow/<slug:step>/", rules.edit_rule, name="edit_rule"),
    path("extra-fields/", extra_fields.extra_fields, name="extra_fields"),
    path("extra-fields/new/", extra_fields.extra_field_form, name="new_extra_field"),
    path("extra-fields/<int:pk>/", extra_fields.extra_field_form, name="edit_extra_field"),
    path("board/", board.board, name="board"),
    path("board/convene/", board.convene, name="convene"),
    path(
        "board/convene-failure-review/", board.convene_failure_review, name="convene_failure_review"
    ),
    path("board/<int:number>/reviews/<int:pk>/", board.record_finding, name="record_finding"),
    path(
        "board/<int:number>/reviews/<int:pk>/take-off/",
        board.take_off_agenda,
        name="take_off_agenda",
    ),
    path("board/<int:number>/", board.meeting, name="meeting"),
    path("board/<int:number>/edit/", board.edit_meeting, name="edit_meeting"),
    path("board/<int:number>/agenda/", board.extend_agenda, name="extend_agenda"),
    path("board/<int:number>/sign-minutes/", board.sign_minutes, name="sign_minutes"),
    path("waivers/", waivers.waivers, name="waivers"),
    path("waivers/<slug:number>/", waivers.waiver, name="waiver"),
    *(
        path(
            f"waivers/<slug:number>/{verb}/",
            waivers.change_waiver,
            {"verb": verb},
            name=f"{verb}_waiver",
        )
        for verb in VERBS
    ),
]
