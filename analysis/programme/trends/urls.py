from django.urls import path

from . import views

urlpatterns = [
    path("parts/<int:pk>/trend/", views.part_trend, name="part-trend"),
    path("aircraft/<int:pk>/trend/", views.aircraft_trend, name="aircraft-trend"),
    path("parts/<int:pk>/trend/summary/", views.part_summary, name="part-trend-summary"),
    path("aircraft/<int:pk>/trend/summary/", views.aircraft_summary, name="aircraft-trend-summary"),
]
