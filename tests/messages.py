"""Find every message in the source and the templates. Run as a module, it updates the Chinese catalogue."""

import ast
import re

import polib
from django.utils.translation.template import templatize

from lims.core.plain.text import CATALOG
from lims.paths import PACKAGE

ROOT = PACKAGE.parent
FUNCTIONS = {"say", "_", "gettext_lazy"}
IN_TEMPLATE = re.compile(r"""\b(?:gettext|_)\(u?('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")\)""")


def in_source():
    messages = set()
    for path in ROOT.glob("[!.]*/**/*.py"):
        for node in () if ROOT / "tests" in path.parents else ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in FUNCTIONS:
                messages.add(ast.literal_eval(node.args[0]))
    for path in ROOT.glob("templates/**/*.html"):
        messages.update(map(ast.literal_eval, IN_TEMPLATE.findall(templatize(path.read_text(encoding="utf-8")))))
    return messages


def update():
    catalog, wanted = polib.pofile(str(CATALOG), wrapwidth=0), in_source()
    translated = {entry.msgid: entry.msgstr for entry in catalog}
    catalog[:] = [polib.POEntry(msgid=message, msgstr=translated.get(message, "")) for message in sorted(wanted)]
    catalog.save()
    print(f"{len(catalog.untranslated_entries())} of {len(catalog)} messages need translating")


if __name__ == "__main__":
    update()
