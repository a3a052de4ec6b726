from django.urls import path

from . import views

urlpatterns = [
    path("spares/", views.spares_list, name="spares"),
    path("spares/<int:pk>/", views.part_spares, name="part-spares"),
]
