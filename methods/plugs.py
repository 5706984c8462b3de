from lims.core.navigation import PANELS, SECTIONS, Panel, Section
from lims.core.plain.text import say
from lims.core.roles import EVERYONE, FIELD, QA
from methods.models import MethodVersion

SECTIONS.append(Section(60, say("Methods"), "methods", EVERYONE))
PANELS.append(Panel(70, "methods/panel.html", (FIELD, QA), lambda user: {"versions": MethodVersion.objects.current()}))
