"""Django OAuth Toolkit as an OpenID Connect provider on loopback. It runs as a script."""

import sys

CLIENT, SECRET, PASSWORD = "praca", "client secret", "a password at the provider"
CALLBACK = "http://localhost/accounts/oidc/callback/"
urlpatterns = []


def configure():
    import django
    from django.conf import settings
    from jwcrypto.jwk import JWK

    key = JWK.generate(kty="RSA", size=2048).export_to_pem(private_key=True, password=None)
    apps = [f"django.contrib.{name}" for name in ("auth", "contenttypes", "sessions")]
    settings.configure(
        SECRET_KEY=SECRET,
        ALLOWED_HOSTS=["127.0.0.1"],
        ROOT_URLCONF=__name__,
        INSTALLED_APPS=[*apps, "oauth2_provider"],
        MIGRATION_MODULES=dict.fromkeys(("auth", "contenttypes", "sessions", "oauth2_provider")),
        DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": "provider.db"}},
        MIDDLEWARE=[
            "django.contrib.sessions.middleware.SessionMiddleware",
            "django.contrib.auth.middleware.AuthenticationMiddleware",
        ],
        PASSWORD_HASHERS=["django.contrib.auth.hashers.MD5PasswordHasher"],
        OAUTH2_PROVIDER={
            "OIDC_ENABLED": True,
            "OIDC_RSA_PRIVATE_KEY": key.decode(),
            "SCOPES": {"openid": "Who you are"},
        },
    )
    django.setup()


def fill():
    from django.contrib.auth.models import User
    from django.core.management import call_command
    from oauth2_provider.models import Application

    call_command("migrate", run_syncdb=True, verbosity=0)
    for name in ("sma", "other"):
        User.objects.create_user(name, password=PASSWORD)
    Application.objects.create(
        client_id=CLIENT,
        client_secret=SECRET,
        client_type="confidential",
        authorization_grant_type="authorization-code",
        redirect_uris=CALLBACK,
        algorithm="RS256",
        skip_authorization=True,
    )


def serve():
    from wsgiref.simple_server import make_server

    from django.contrib.auth.views import LoginView
    from django.core.wsgi import get_wsgi_application
    from django.urls import include, path

    sign_in = LoginView.as_view()

    def without_csrf(request):
        request._dont_enforce_csrf_checks = True
        return sign_in(request)

    urlpatterns.append(path("accounts/login/", without_csrf))
    urlpatterns.append(path("o/", include("oauth2_provider.urls")))
    with make_server("127.0.0.1", int(sys.argv[1]), get_wsgi_application()) as server:
        print("Serving", flush=True)
        server.serve_forever()


if __name__ == "__main__":
    configure()
    fill()
    serve()
