from django.urls import path

from . import alert_views as alerts
from . import level_views as levels

urlpatterns = [
    path("alerts/", alerts.alert_list, name="alerts"),
    path("alerts/<int:pk>/", alerts.alert_page, name="alert"),
    path("alerts/<int:pk>/owner/", alerts.assign, name="alert-owner"),
    path("alerts/<int:pk>/finding/", alerts.finding, name="alert-finding"),
    path("alerts/<int:pk>/action/", alerts.add_action, name="alert-action"),
    path("alerts/<int:pk>/ready/", alerts.ask_to_close, name="alert-ready"),
    path("alerts/<int:pk>/close/", alerts.close, name="alert-close"),
    path("alerts/<int:pk>/return/", alerts.send_back, name="alert-return"),
    path("alerts/actions/<int:pk>/done/", alerts.finish_action, name="action-done"),
    path("alerts/actions/<int:pk>/drop/", alerts.drop_action, name="action-drop"),
    path("levels/", levels.level_list, name="levels"),
    path("levels/new/", levels.new_set, name="level-set-new"),
    path("levels/<int:pk>/", levels.level_page, name="level"),
    path("levels/<int:pk>/change/", levels.change_level, name="level-change"),
    path("levels/<int:pk>/removals/", alerts.month_removals, name="level-removals"),
    path("level-sets/", levels.set_list, name="level-sets"),
    path("level-sets/<int:pk>/", levels.set_page, name="level-set"),
    path("level-sets/<int:pk>/propose/", levels.propose, name="level-set-propose"),
    path("level-sets/<int:pk>/decide/", levels.decide, name="level-set-decide"),
    path("level-sets/<int:pk>/withdraw/", levels.withdraw, name="level-set-withdraw"),
]
