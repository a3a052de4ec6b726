from django.urls import path

from .views import control, fleet, parts, proposals

urlpatterns = [
    path("", fleet.home, name="home"),
    path("due/", fleet.due_list, name="due"),
    path("parts/to-set-up/", fleet.grading_queue, name="grading-queue"),
    path("parts/<int:pk>/", parts.detail, name="part"),
    path("parts/<int:pk>/serial/", parts.serial_by_number, name="part-serial"),
    path("parts/<int:pk>/monitoring/", parts.monitoring, name="part-monitoring"),
    path("studies/<int:pk>/adopt/", parts.adopt, name="study-adopt"),
    path("studies/<int:study>/propose/", proposals.edit, name="proposal-new"),
    path("proposals/", proposals.proposal_list, name="proposals"),
    path("proposals/<int:pk>/", proposals.detail, name="proposal"),
    path("proposals/<int:pk>/edit/", proposals.edit, name="proposal-edit"),
    path("proposals/<int:pk>/refresh/", proposals.refresh, name="proposal-refresh"),
    path("proposals/<int:pk>/withdraw/", proposals.withdraw, name="proposal-withdraw"),
    path("proposals/<int:pk>/evidence/", proposals.report, name="proposal-report"),
    path("control-points/", control.overview, name="control"),
    path("control-points/import/", control.upload, name="control-import"),
    path("control-points/inspections/", control.inspections, name="control-inspections"),
    path("control-points/inspections/new/", control.inspect, name="control-inspect"),
    path("control-points/inspections/<int:pk>/void/", control.void, name="control-void"),
]
