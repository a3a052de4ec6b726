from django.urls import path

from . import views

urlpatterns = [
    path("forecasts/", views.forecast_list, name="forecasts"),
    path("forecasts/new/", views.edit, name="forecast-new"),
    path("forecasts/load/", views.load, name="forecast-load"),
    path("forecasts/<int:pk>/", views.detail, name="forecast"),
    path("forecasts/<int:pk>/copy/", views.edit, name="forecast-copy"),
    path("forecasts/<int:pk>/scenario.toml", views.download, name="forecast-toml"),
    path("forecasts/<int:pk>/progress/", views.progress, name="forecast-progress"),
    path("forecasts/<int:pk>/retry/", views.retry, name="forecast-retry"),
    path("forecasts/<int:pk>/cancel/", views.cancel, name="forecast-cancel"),
    path("parts/<int:pk>/forecast/", views.from_part, name="part-forecast"),
    path("studies/<int:pk>/forecast/", views.from_study, name="study-forecast"),
    path("studies/<int:pk>/back-test/", views.backtest, name="study-backtest"),
]
