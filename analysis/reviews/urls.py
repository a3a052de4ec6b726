from django.urls import path

from .proposals import report
from .proposals import views as proposal_views
from .schedule import control_views, due_views
from .verdicts import fleet_views, monitoring_views, part_views

urlpatterns = [
    path("", fleet_views.home, name="home"),
    path("due/", due_views.due_list, name="due"),
    path("parts/to-set-up/", fleet_views.grading_queue, name="grading-queue"),
    path("parts/<int:pk>/", part_views.detail, name="part"),
    path("parts/<int:pk>/serial/", part_views.serial_by_number, name="part-serial"),
    path("parts/<int:pk>/monitoring/", monitoring_views.monitoring, name="part-monitoring"),
    path("studies/<int:pk>/adopt/", part_views.adopt, name="study-adopt"),
    path("studies/<int:study>/propose/", proposal_views.edit, name="proposal-new"),
    path("proposals/", proposal_views.proposal_list, name="proposals"),
    path("proposals/<int:pk>/", proposal_views.detail, name="proposal"),
    path("proposals/<int:pk>/edit/", proposal_views.edit, name="proposal-edit"),
    path("proposals/<int:pk>/refresh/", proposal_views.refresh, name="proposal-refresh"),
    path("proposals/<int:pk>/withdraw/", proposal_views.withdraw, name="proposal-withdraw"),
    path("proposals/<int:pk>/evidence/", report.evidence_report, name="proposal-report"),
    path("control-points/", control_views.overview, name="control"),
    path("control-points/import/", control_views.upload, name="control-import"),
    path("control-points/inspections/", control_views.inspections, name="control-inspections"),
    path("control-points/inspections/new/", control_views.inspect, name="control-inspect"),
    path("control-points/inspections/<int:pk>/void/", control_views.void, name="control-void"),
]
