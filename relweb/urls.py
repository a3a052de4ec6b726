from django.urls import include, path

from .api import api

urlpatterns = [
    path("", include("relweb.core.urls")),
    path("", include("fleet.urls")),
    path("", include("analysis.studies.urls")),
    path("", include("analysis.forecasts.urls")),
    path("", include("analysis.forecasts.spares.urls")),
    path("", include("analysis.reviews.urls")),
    path("", include("analysis.programme.urls")),
    path("api/v1/", api.urls),
]
