from django import template

from demo.lab import PASSWORD
from lims.core.roles import ROLES

register = template.Library()


@register.inclusion_tag("demo/accounts.html")
def demo_accounts() -> dict[str, object]:
    return {"roles": ROLES, "password": PASSWORD}
