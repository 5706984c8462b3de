"""Someone at a Chinese tablet. Tests name things in English, and the catalogues give what is on the screen."""

import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

from lims.core.plain.catalogues import chinese
from tests.browser.accessibility import faults_of

PASSWORD = "a long test password"
UNIT = r"(?: (?:[°%µ]\S*|kPa · .*|m|m/s|L|m?L/min|mL|k?Pa|h|min))?$"


def said(english, before="^", after="$"):
    words = re.sub(r"%\\\(\w+\\\)[sd]|\\\{\w*\\\}", ".+", re.escape(chinese().get(english, english)))
    return re.compile(rf"{before}\s*{words}\s*{after}".replace("/", r"\/"))


def within(english):
    return said(english, "", "")


def measure(english):
    return said(english, after=UNIT)


class Visitor:
    def __init__(self, page, address):
        self.page, self.main, self.address = page, page.get_by_role("main"), address
        self.user, self.checked, self.faults = None, set(), []

    def look(self):
        """Each kind of page is checked for accessibility once."""
        if (kind := re.sub(r"\d+", "", urlsplit(self.page.url).path)) not in self.checked:
            self.checked.add(kind)
            self.faults += faults_of(self.page)

    def click(self, locator):
        locator.first.wait_for()
        self.look()
        locator.first.click()
        self.page.wait_for_load_state()
        self.wait_for_jobs()

    def wait_for_jobs(self):
        """A page that waits for a job reloads itself, which would cut an accessibility check short."""
        expect(self.page.locator("[hx-trigger^=every]")).to_have_count(0)
        self.page.wait_for_load_state()

    def press(self, name, **how):
        self.click(self.page.get_by_role("button", name=said(name, **how)))
        assert not self.page.get_by_text(said("Nothing was saved.")).count(), self.main.inner_text()

    def follow(self, name, **how):
        self.click(self.main.get_by_role("link", name=said(name, **how)))

    def menu(self, name):
        self.click(self.page.get_by_role("banner").get_by_role("link", name=said(name)))

    def tab(self, name):
        self.click(self.main.get_by_role("navigation").get_by_role("link", name=said(name, after="")))

    def fill(self, values):
        for label, value in values.items():
            self.page.get_by_label(measure(label)).fill(str(value))

    def fill_present(self, values, named=measure):
        for label, value in values.items():
            for role in ("textbox", "spinbutton"):
                for box in self.page.get_by_role(role, name=named(label)).all():
                    box.fill(str(value))

    def choose(self, box, text):
        box = self.page.get_by_role("combobox", name=said(box)) if isinstance(box, str) else box
        box.select_option(box.locator("option").filter(has_text=text).first.get_attribute("value"))

    def act_as(self, user):
        self.page.goto(self.address)
        if user != self.user:
            self.press("Sign out")
            self.fill({"User name": user, "Password": PASSWORD})
            self.press("Sign in")
            expect(self.page.get_by_role("button", name=said("Sign out"))).to_be_visible()
            self.user = user
