"""The JSON API at /api/v1/. It calls the same services as the pages, under the same roles."""

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from ninja import NinjaAPI, Swagger
from ninja.security import HttpBearer

from ..core.accounts.tokens import token_user
from ..core.errors import Refused
from ..core.models import User
from . import alerts, forecasts, imports, reports, results, spares


class Token(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        user = token_user(token)
        if user:
            request.user = user
        return user


api = NinjaAPI(
    title="Relweb API",
    version="1",
    description="Make a token on your account's page, and send it as `Authorization: "
    "Bearer TOKEN`.",
    auth=Token(),
    urls_namespace="api",
    # Otherwise the page sends this API's description to a validator on the internet.
    docs=Swagger({"validatorUrl": None}),
)
api.add_router("", imports.router)
api.add_router("", results.router)
api.add_router("", forecasts.router)
api.add_router("", spares.router)
api.add_router("", reports.router)
api.add_router("", alerts.router)


@api.exception_handler(Refused)
def refused(request: HttpRequest, error: Exception) -> HttpResponse:
    return api.create_response(request, {"detail": str(error)}, status=422)


@api.exception_handler(PermissionDenied)
def forbidden(request: HttpRequest, error: Exception) -> HttpResponse:
    return api.create_response(request, {"detail": str(error)}, status=403)
