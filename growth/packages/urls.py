from django.urls import path

from growth.packages import views

urlpatterns = [
    path("packages/", views.packages, name="packages"),
    path("packages/new/", views.new_package, name="new_package"),
    path("packages/<int:pk>/", views.package, name="package"),
    path("packages/<int:pk>/zip/", views.download, name="package_zip"),
    path("packages/<int:pk>/sign/", views.sign, name="sign_package"),
    path("packages/<int:pk>/retry/", views.retry, name="retry_package"),
]
