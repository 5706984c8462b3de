import re

import polib

from lims.core.plain.text import CATALOG
from tests.messages import in_source

ENTRIES = polib.pofile(str(CATALOG)).translated_entries()


def test_the_catalogue_holds_every_message_and_no_other():
    assert {entry.msgid for entry in ENTRIES} == in_source(), "run ./dev messages, then translate"


def test_each_translation_keeps_its_placeholders():
    def placeholders(text):
        return set(re.findall(r"\{\w+\}|%\(\w+\)s", text))

    assert [entry.msgid for entry in ENTRIES if placeholders(entry.msgid) != placeholders(entry.msgstr)] == []


def test_the_chosen_language_outlasts_the_browsers(web):
    web.post("/language/", {"language": "zh-hans"})
    assert "新建批次" in web.get("/", headers={"Accept-Language": "en"}).text
