from django.urls import include, path

from .schedule import control_views, due_views
from .verdicts import due_months, fleet_views, monitoring_views, part_views, setup_views
from .verdicts.overview.views import overview

urlpatterns = [
    path("", fleet_views.home, name="home"),
    path("overview/", overview, name="overview"),
    path("due/by-month/", due_months.due_by_month, name="due-by-month"),
    path("due/", due_views.due_list, name="due"),
    path("parts/to-set-up/", setup_views.grading_queue, name="grading-queue"),
    path("parts/<int:pk>/", part_views.detail, name="part"),
    path("parts/<int:pk>/serial/", part_views.serial_by_number, name="part-serial"),
    path("parts/<int:pk>/monitoring/", monitoring_views.monitoring, name="part-monitoring"),
    path("studies/<int:pk>/adopt/", part_views.adopt, name="study-adopt"),
    path("", include("analysis.reviews.proposals.urls")),
    path("", include("analysis.reviews.trials.urls")),
    path("control-points/", control_views.overview, name="control"),
    path("control-points/import/", control_views.upload, name="control-import"),
    path("control-points/inspections/", control_views.inspections, name="control-inspections"),
    path("control-points/inspections/new/", control_views.inspect, name="control-inspect"),
    path("control-points/inspections/<int:pk>/void/", control_views.void, name="control-void"),
]
