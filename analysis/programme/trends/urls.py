from django.urls import path

from . import views

urlpatterns = [
    path("parts/<int:pk>/trend/", views.part_trend, name="part-trend"),
    path("aircraft/<int:pk>/trend/", views.aircraft_trend, name="aircraft-trend"),
]
