from django.urls import path

from .views import records, setup, uploads

urlpatterns = [
    path("imports/", uploads.uploads, name="uploads"),
    path("imports/new/", uploads.new, name="upload-new"),
    path("imports/<int:pk>/", uploads.detail, name="upload"),
    path("imports/<int:pk>/act/", uploads.act, name="upload-act"),
    path("imports/<int:pk>/undo/", uploads.undo, name="upload-undo"),
    path("imports/<int:pk>/original/", uploads.original, name="upload-original"),
    path("imports/<int:pk>/bad-rows/", uploads.bad_rows, name="upload-bad-rows"),
    path("examples/<str:name>", uploads.example, name="example"),
    path("parts/", setup.part_list, name="parts"),
    path("parts/new/", setup.edit_part, name="part-new"),
    path("parts/suggested-grade/", setup.suggestion, name="part-suggestion"),
    path("parts/<int:pk>/edit/", setup.edit_part, name="part-edit"),
    path("grades/", setup.standards, name="standards"),
    path("grades/new/", setup.edit_grade, name="grade-new"),
    path("grades/<int:pk>/", setup.edit_grade, name="grade"),
    path("ladders/new/", setup.edit_ladder, name="ladder-new"),
    path("ladders/<int:pk>/", setup.edit_ladder, name="ladder"),
    path("aircraft/", records.aircraft_list, name="aircraft-list"),
    path("aircraft/<int:pk>/", records.aircraft, name="aircraft"),
    path("serials/", records.serial_list, name="serials"),
    path("serials/<int:pk>/", records.serial, name="serial"),
    path("events/", records.event_list, name="events"),
    path("events/new/<str:kind>/", records.enter, name="event-new"),
    path("events/<int:pk>/", records.event, name="event"),
    path("events/<int:pk>/correct/", records.correct, name="event-correct"),
    path("events/<int:pk>/void/", records.void, name="event-void"),
    path("search/", records.search, name="search"),
    path("quality/", records.quality, name="quality"),
]
