from django.core.files.uploadedfile import SimpleUploadedFile

from analysis.reviews.models import DueItem
from analysis.reviews.schedule.control_points import refresh_outdated
from analysis.reviews.schedule.due import RETIRE
from tests.helpers import SIX_PUMPS, set_up, store, work

# These have no aircraft readings, so their dates rest on the part's use a month.
UNMETERED = (
    "date,event,aircraft,position,part_number,serial_number,tsn,reason\n"
    "2022-01-01,install,B1,1,V-1,1,0,\n"
    "2022-04-11,remove,B1,1,V-1,1,200,failure\n"
    "2022-04-11,install,B1,1,V-1,2,100,\n"
)


def two_parts():
    store(SIX_PUMPS)
    store(UNMETERED)
    return set_up("P-100", interval=1000, limit=2000), set_up("V-1")


def edit_part(user, part, **changes):
    """Send the part's form as a browser would, with those fields changed."""
    address = f"/parts/{part.pk}/edit/"
    form = user.client.get(address).context["form"]
    shown = {f.name: f.value() for f in form if f.value() is not None and f.value() is not False}
    typed = {name: value for name, value in (shown | changes).items() if value is not False}
    initial = {f"initial-{name}": value for name, value in shown.items()}
    return user.client.post(address, typed | initial, follow=True)


def send_table(user, kind, text, tails="A1"):
    file = SimpleUploadedFile("table.csv", text.encode())
    data = {"kind": kind, "file": file, "tails": tails, "exponent": 3}
    return user.client.post("/control-points/import/", data, follow=True)


def act(user, change, button, comment="Because", checksum=None):
    page = change.get_absolute_url()
    if checksum is None:
        checksum = getattr(user.client.get(page).context["review"], "checksum", "")
    data = {button: "", "comment": comment, "checksum": checksum}
    return user.client.post(f"{page}act/", data, follow=True)


def due_list():
    work()
    refresh_outdated()
    return {
        (item.serial_id, item.point_id, item.aircraft_id, item.position, item.task == RETIRE): (
            item.task,
            item.unit,
            item.remaining,
            item.expected_by_use,
        )
        for item in DueItem.objects.all()
    }
