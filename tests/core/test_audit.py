import pytest
from django.db import IntegrityError, transaction

from relweb.core import audit
from relweb.core.models import AuditEntry


def test_the_database_refuses_to_alter_the_audit_trail_which_is_searchable(reviewer):
    audit.record(reviewer, "Changed a part", "P-1", before={"name": "펌프"}, after={"name": "Pump"})
    for attempt in (
        lambda: AuditEntry.objects.update(actor="other"),
        AuditEntry.objects.all().delete,
    ):
        with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
            attempt()
    assert [
        len(reviewer.client.get("/audit/", {"q": q}).context["list"]["rows"])
        for q in ("펌프", "valve")
    ] == [1, 0]
