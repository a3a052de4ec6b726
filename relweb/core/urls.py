from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from .accounts import views as accounts
from .jobs import views as jobs
from .notices import views as notices
from .web import audit_trail, glossary, health

urlpatterns = [
    path("sign-in/", LoginView.as_view(template_name="core/sign_in.html"), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("setup/<str:key>/", accounts.setup, name="setup"),
    path("profile/", accounts.profile, name="profile"),
    path("profile/password/", accounts.change_password, name="password"),
    path("tokens/<int:pk>/revoke/", accounts.revoke, name="token-revoke"),
    path("accounts/", accounts.accounts, name="accounts"),
    path("accounts/new/", accounts.account, name="account-new"),
    path("accounts/<int:pk>/", accounts.account, name="account"),
    path("accounts/<int:pk>/password/", accounts.reset_password, name="account-password"),
    path("jobs/", jobs.overview, name="jobs"),
    path("jobs/<int:pk>/progress/", jobs.progress, name="job-progress"),
    path("jobs/<int:pk>/retry/", jobs.retry, name="job-retry"),
    path("jobs/<int:pk>/cancel/", jobs.cancel, name="job-cancel"),
    path("jobs/mail/", notices.unsent_mail, name="unsent-mail"),
    path("notices/", notices.notice_list, name="notices"),
    path("notices/read/", notices.mark_read, name="notices-read"),
    path("profile/email/", notices.change_address, name="email-address"),
    path("audit/", audit_trail.audit_trail, name="audit"),
    path("health/", health.health, name="health"),
    path("terms/", glossary.terms, name="terms"),
]
