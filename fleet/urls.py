from django.urls import path

from .views import aircraft, events, parts, quality, search, serials, standards, uploads

urlpatterns = [
    path("imports/", uploads.uploads, name="uploads"),
    path("imports/new/", uploads.new, name="upload-new"),
    path("imports/<int:pk>/", uploads.detail, name="upload"),
    path("imports/<int:pk>/act/", uploads.act, name="upload-act"),
    path("imports/<int:pk>/undo/", uploads.undo, name="upload-undo"),
    path("imports/<int:pk>/original/", uploads.original, name="upload-original"),
    path("imports/<int:pk>/bad-rows/", uploads.bad_rows, name="upload-bad-rows"),
    path("examples/<str:name>", uploads.example, name="example"),
    path("parts/", parts.part_list, name="parts"),
    path("parts/new/", parts.edit_part, name="part-new"),
    path("parts/suggested-grade/", parts.suggestion, name="part-suggestion"),
    path("parts/<int:pk>/edit/", parts.edit_part, name="part-edit"),
    path("grades/", standards.standards, name="standards"),
    path("grades/new/", standards.edit_grade, name="grade-new"),
    path("grades/<int:pk>/", standards.edit_grade, name="grade"),
    path("ladders/new/", standards.edit_ladder, name="ladder-new"),
    path("ladders/<int:pk>/", standards.edit_ladder, name="ladder"),
    path("aircraft/", aircraft.aircraft_list, name="aircraft-list"),
    path("aircraft/<int:pk>/", aircraft.aircraft, name="aircraft"),
    path("serials/", serials.serial_list, name="serials"),
    path("serials/<int:pk>/", serials.serial, name="serial"),
    path("events/", events.event_list, name="events"),
    path("events/new/<str:kind>/", events.enter, name="event-new"),
    path("events/<int:pk>/", events.event, name="event"),
    path("events/<int:pk>/correct/", events.correct, name="event-correct"),
    path("events/<int:pk>/void/", events.void, name="event-void"),
    path("search/", search.search, name="search"),
    path("quality/", quality.quality, name="quality"),
]
