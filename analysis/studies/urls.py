from django.urls import path

from .pages import lives, views

urlpatterns = [
    path("studies/", views.study_list, name="studies"),
    path("studies/new/", views.new, name="study-new"),
    path("studies/<int:pk>/", views.detail, name="study"),
    path("studies/<int:pk>/again/", views.again, name="study-again"),
    path("studies/<int:pk>/query/", views.query, name="study-query"),
    path("studies/<int:pk>/lives/", lives.life_list, name="study-lives"),
    path("studies/<int:pk>/exclude/", lives.exclude, name="study-exclude"),
    path("studies/<int:pk>/result.json", views.download, name="study-json"),
    path("imports/<int:pk>/study/", views.from_upload, name="study-upload"),
    path("parts/<int:pk>/study/", views.from_part, name="study-part"),
]
