from django.urls import path

from . import line_views, views

urlpatterns = [
    path("reports/", views.report_list, name="reports"),
    path("reports/new/", views.build, name="report-new"),
    path("reports/<int:pk>/", views.report, name="report"),
    path("reports/<int:pk>/issue/", views.issue, name="report-issue"),
    path("reports/<int:pk>/excel/", views.excel, name="report-excel"),
    path("reports/<int:pk>/lines/", line_views.line_list, name="report-lines"),
    path("reports/<int:pk>/aircraft/", line_views.aircraft_list, name="report-aircraft"),
    path("reports/<int:pk>/rows/", line_views.rows, name="report-rows"),
]
