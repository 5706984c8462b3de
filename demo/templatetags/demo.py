from django import template

from demo.lab import ACCOUNTS, PASSWORD

register = template.Library()


@register.inclusion_tag("demo/accounts.html")
def demo_accounts() -> dict[str, object]:
    return {"roles": ACCOUNTS, "password": PASSWORD}
