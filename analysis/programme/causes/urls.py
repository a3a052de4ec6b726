from django.urls import path

from fleet.models import Part

from ...studies.models import Study
from . import views

PART, STUDY = {"model": Part}, {"model": Study}

urlpatterns = [
    path("parts/<int:pk>/causes/", views.page, PART, name="part-causes"),
    path("parts/<int:pk>/causes/summary/", views.summary, name="part-causes-summary"),
    path("parts/<int:pk>/causes/lives/", views.lives, PART, name="part-causes-lives"),
    path("studies/<int:pk>/causes/", views.page, STUDY, name="study-causes"),
    path("studies/<int:pk>/causes/lives/", views.lives, STUDY, name="study-causes-lives"),
]
