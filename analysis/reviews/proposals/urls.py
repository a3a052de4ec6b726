from django.urls import path

from . import report, views

urlpatterns = [
    path("studies/<int:study>/propose/", views.edit, name="proposal-new"),
    path("proposals/", views.proposal_list, name="proposals"),
    path("proposals/<int:pk>/", views.detail, name="proposal"),
    path("proposals/<int:pk>/edit/", views.edit, name="proposal-edit"),
    path("proposals/<int:pk>/refresh/", views.refresh, name="proposal-refresh"),
    path("proposals/<int:pk>/withdraw/", views.withdraw, name="proposal-withdraw"),
    path("proposals/<int:pk>/cancel/", views.cancel, name="proposal-cancel"),
    path("proposals/<int:pk>/cancel/answer/", views.answer_cancel, name="proposal-cancel-answer"),
    path("parts/<int:pk>/way-back/", views.draft_way_back, name="part-way-back"),
    path("proposals/<int:pk>/evidence/", report.evidence_report, name="proposal-report"),
]
