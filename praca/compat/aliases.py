"""Where each released module and name is now. Add a line when you move or rename one."""

MODULES = {
    "praca.accounts.kept_forms": "praca.web.kept_forms",
    "praca.accounts.oidc_pages": "praca.accounts.views.sign_on",
    "praca.accounts.own_api": "praca.accounts.api.own_account",
    "praca.accounts.password_pages": "praca.accounts.views.passwords",
    "praca.accounts.security_pages": "praca.accounts.views.security",
    "praca.accounts.token_pages": "praca.accounts.views.tokens",
    "praca.attachments.bucket_settings": "praca.settings.bucket",
    "praca.audit.scope": "praca.journal.scope",
    "praca.audit.stored": "praca.journal.stored",
    "praca.common.bulk": "praca.common.orm.bulk",
    "praca.common.prepared": "praca.common.orm.prepared",
    "praca.common.related": "praca.common.orm.related",
    "praca.notices.team": "praca.projects.team",
    "praca.problems.filters": "praca.lists.filters",
    "praca.problems.views.lists": "praca.lists.views.reports",
    "praca.search.autosave": "praca.problems.views.autosave",
    "praca.web.api_columns": "praca.web.api.columns",
    "praca.web.api_docs": "praca.web.api.docs",
    "praca.web.api_input": "praca.web.api.input",
    "praca.web.api_lists": "praca.web.api.lists",
    "praca.web.api_output": "praca.web.api.output",
    "praca.web.api_schema": "praca.web.api.schema",
    "praca.web.api_showing": "praca.web.api.fast_serializer",
    "praca.web.api_views": "praca.web.api.viewsets",
    "praca.web.management.commands.serve": "praca.operations.management.commands.serve",
}

# By the module that released them, which may have no file now. A new name with no path is in that
# module, or in the one that it became.
NAMES = {
    "growth.design.api": {"urlpatterns": "praca.compat.retired.design_api_urls"},
    "growth.design.life.analysis": {"Json": "praca.common.types.Json"},
    "growth.design.life.fleets": {"Json": "praca.common.types.Json"},
    "growth.design.life.limits": {"Json": "praca.common.types.Json"},
    "growth.design.life.lives": {"Json": "praca.common.types.Json"},
    "growth.design.margins.analysis": {"Json": "praca.common.types.Json"},
    "growth.design.prediction.table": {"Json": "praca.common.types.Json"},
    "growth.design.urls": {"urlpatterns": "praca.compat.retired.design_urls"},
    "growth.status.verdict": {
        "finding": "praca.problems.readiness.finding",
        "spent_lives": "growth.design.life.readiness.spent_lives",
    },
    "growth.templatetags.reliability": {
        "downtime_of": "growth.design.maintenance.templatetags.maintenance.downtime_of"
    },
    "growth.tracking": {"Json": "praca.common.types.Json"},
    "praca.accounts.api": {
        "UserRoutes": "praca.accounts.api.users.UserRoutes",
        "UserSerializer": "praca.accounts.api.users.UserSerializer",
    },
    "praca.accounts.identity": {"LockedOut": "praca.common.errors.LockedOut"},
    "praca.accounts.limits": {"LockedOut": "praca.common.errors.LockedOut"},
    "praca.accounts.views": {
        "AccountForm": "praca.accounts.views.users.AccountForm",
        "NewAccountForm": "praca.accounts.views.users.NewAccountForm",
        "accounts": "praca.accounts.views.users.accounts",
        "edit_account": "praca.accounts.views.users.edit_account",
        "new_account": "praca.accounts.views.users.new_account",
        "reset_totp": "praca.accounts.views.users.reset_totp",
    },
    "praca.api_urls": {
        "AROUND_REPORTS": "praca.compat.retired.AROUND_REPORTS",
        "risk_rule": "praca.problems.api.urls.risk_rule",
        "router": "praca.problems.api.urls.router",
        "workflow": "praca.problems.api.urls.workflow",
    },
    "praca.audit.files": {"check_issued_files": "growth.status.verify.check_issued_files"},
    "praca.audit.signed": {
        "ANOTHER": "praca.projects.signed_records.ANOTHER",
        "Acceptances": "praca.imports.signed.SignedAcceptances",
        "ChangeRequests": "growth.signed.SignedChangeRequests",
        "CriticalItems": "growth.design.fmea.signed.SignedCriticalItems",
        "Discrepancies": "praca.discrepancies.signed.SignedDiscrepancies",
        "KINDS": "praca.audit.signatures.KINDS",
        "Kind": "praca.projects.signed_records.SignedRecordKind",
        "Meetings": "praca.problems.signed.SignedMeetings",
        "Needs": "praca.projects.signed_records.Needs",
        "Reports": "praca.problems.signed.SignedReports",
        "StatusReports": "growth.status.signed.SignedStatusReports",
        "Waivers": "praca.problems.signed.SignedWaivers",
    },
    "praca.common.database": {
        "instances": "praca.common.orm.instances.instances",
        "stored_row": "praca.common.orm.instances.stored_row",
    },
    "praca.imports.acceptance": {"ACCEPTED": "praca.imports.models.ACCEPTED"},
    "praca.imports.models": {"KindName": "praca.compat.retired.KindName"},
    "praca.notices.causes.others": {
        "change_decided": "growth.notices.change_decided",
        "change_requested": "growth.notices.change_requested",
    },
    "praca.operations.jobs": {
        "Job": "praca.common.job_kinds.Job",
        "Kind": "praca.common.job_kinds.JobKind",
        "State": "praca.common.job_kinds.JobState",
    },
    "praca.operations.vitals": {"key_of": "praca.common.job_kinds.key_of"},
    "praca.problems.api.problems": {
        "AllProblemRoutes": "praca.lists.report_api.AllProblemRoutes",
        "ProblemRoutes": "praca.lists.report_api.ProblemRoutes",
    },
    "praca.settings.web": {
        "DJANGO_TABLES2_TEMPLATE": "praca.compat.retired.DJANGO_TABLES2_TEMPLATE"
    },
    "praca.tracing.api": {"UnitRecordRoutes": "growth.api.unit_runs.UnitRunViewSet"},
    "praca.tracing.serializers": {
        "RunTotalsSerializer": "growth.api.unit_runs.RunTotalsSerializer",
        "UnitRunSerializer": "growth.api.unit_runs.UnitRunSerializer",
        "UnitRunsSerializer": "growth.api.unit_runs.UnitRunsSerializer",
    },
    "praca.tracing.units": {
        "run_totals": "growth.unit_runs.run_totals",
        "runs_of": "growth.unit_runs.runs_of",
    },
    "praca.web.api_input": {
        "CodeName": "praca.codes.api_fields.CodeName",
        "ItemKey": "praca.projects.api_fields.ItemKey",
        "RolesJSON": "praca.projects.api_fields.RolesJSON",
        "UnitSerial": "praca.projects.api_fields.UnitSerial",
        "UserName": "praca.accounts.api.fields.UserName",
    },
    "praca.web.api_views": {
        "IN_PROJECT": "praca.projects.viewsets.IN_PROJECT",
        "IN_REPORT": "praca.projects.viewsets.IN_REPORT",
        "ReadRoutes": "praca.projects.viewsets.InProjectReadViewSet",
        "RecordRoutes": "praca.projects.viewsets.InProjectRecordViewSet",
        "Routes": "praca.projects.viewsets.InProjectViewSet",
    },
    "praca.web.forms": {
        "SignatureForm": "praca.accounts.forms.SignatureForm",
        "SigningPassword": "praca.accounts.forms.SigningPassword",
    },
    "praca.web.management": {},
    "praca.web.management.commands": {},
    "praca.web.pages": {
        "Visit": "praca.projects.decorators.ProjectRequest",
        "project_page": "praca.projects.decorators.project_page",
    },
    "praca.web.site": {"site_context": "praca.projects.context_processors.site_context"},
}
