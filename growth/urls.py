from django.urls import include, path

from growth.services.decisions import VERBS
from growth.views import campaigns, changes, panels, runs

in_campaign = [
    path("", campaigns.campaign, name="campaign"),
    path("track.svg", campaigns.chart, name="track_chart"),
    path("edit/", campaigns.edit_campaign, name="edit_campaign"),
    path("test-types/new/", campaigns.test_type_form, name="new_test_type"),
    path("test-types/<int:pk>/", campaigns.test_type_form, name="edit_test_type"),
    path("runs/", runs.runs, name="runs"),
    path("runs/new/", runs.new_run, name="new_run"),
    path("release/<slug:number>/", changes.request_release, name="request_release"),
]

urlpatterns = [
    path("campaigns/", campaigns.campaigns, name="campaigns"),
    path("new-campaign/", campaigns.new_campaign, name="new_campaign"),
    path("campaigns/<slug:key>/", include(in_campaign)),
    path("figures/", panels.campaign_list_panel, name="campaign_list_panel"),
    path("figures/<slug:number>/", panels.report_cost_panel, name="report_cost_panel"),
    path("runs/<int:number>/", runs.run, name="run"),
    path("runs/<int:number>/correct/", runs.change_run, {"voiding": False}, name="correct_run"),
    path("runs/<int:number>/void/", runs.change_run, {"voiding": True}, name="void_run"),
    path("changes/", changes.changes, name="changes"),
    path("changes/<int:pk>/", changes.change, name="change"),
    *(
        path(f"changes/<int:pk>/{verb}/", changes.decide, {"verb": verb}, name=f"{verb}_change")
        for verb in VERBS
    ),
]
