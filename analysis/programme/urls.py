from django.urls import include, path

urlpatterns = [
    path("", include("analysis.programme.reports.urls")),
    path("", include("analysis.programme.alerts.urls")),
    path("", include("analysis.programme.causes.urls")),
    path("", include("analysis.programme.trends.urls")),
]
