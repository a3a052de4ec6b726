"""What people do in the browser, in their words."""

from playwright.sync_api import expect


def press(page, name):
    page.get_by_role("button", name=name, exact=True).or_(
        page.get_by_role("link", name=name, exact=True)
    ).first.click()


def says(page, *texts):
    for text in texts:
        expect(page.locator("main")).to_contain_text(text)


def open_part(page, number):
    page.get_by_label("Find a part, serial or tail").fill(number)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_contain_text(number)


def upload(page, text, name="log.csv"):
    page.goto("/imports/new/")
    page.get_by_label("File").set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    )
    press(page, "Check the file")


def propose(page, number, interval):
    open_part(page, number)
    press(page, "Open the study")
    press(page, f"Propose {interval} h")
    page.get_by_label("Can maintenance support it?").select_option("Yes")
    page.get_by_label("Can supply support it?").select_option("Yes")
    press(page, "Submit for review")
    says(page, "Submitted")
    return page.url


def decide(page, address, decision, comment):
    page.goto(address)
    page.get_by_label("Comment").fill(comment)
    press(page, decision)
