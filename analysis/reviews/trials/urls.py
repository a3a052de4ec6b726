from django.urls import path

from . import views

urlpatterns = [
    path("parts/<int:pk>/trial/", views.new, name="trial-new"),
    path("trials/", views.trial_list, name="trials"),
    path("trials/<int:pk>/", views.detail, name="trial"),
    path("trials/<int:pk>/decide/", views.decide, name="trial-decide"),
    path("trials/<int:pk>/stop/", views.stop, name="trial-stop"),
    path("trials/<int:pk>/evidence/", views.evidence, name="trial-evidence"),
]
