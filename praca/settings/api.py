REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["praca.accounts.authentication.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["praca.web.api.output.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["praca.web.api.input.JSONParser"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "praca.web.api.output.Pagination",
    "DEFAULT_SCHEMA_CLASS": "praca.web.api.schema.Schema",
    "EXCEPTION_HANDLER": "praca.web.api.output.answer_error",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
KNOX_TOKEN_MODEL = "knox.AuthToken"
REST_KNOX = {"TOKEN_TTL": None}
SPECTACULAR_SETTINGS = {
    "TITLE": "PRACA",
    "DESCRIPTION": "Problem reports, test runs and demonstrated reliability. To try a route, "
    "paste an API token under **Authorize**.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": r"/api/v1(/projects/\{project\}(?=/.))?",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],
}
