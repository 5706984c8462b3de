from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils import translation

from lims.core.plain.text import language

Respond = Callable[[HttpRequest], HttpResponse]
CONTENT_POLICY = (
    "default-src 'self'; img-src 'self' blob:; "
    "object-src 'none'; base-uri 'none'; frame-ancestors 'none'; form-action 'self'"
)


def spoken_language(respond: Respond) -> Respond:
    def middleware(request: HttpRequest) -> HttpResponse:
        before = language.set(translation.get_language() or "en")
        try:
            return respond(request)
        finally:
            language.reset(before)

    return middleware


def page_policy(respond: Respond) -> Respond:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        response.setdefault("Content-Security-Policy", CONTENT_POLICY)
        # The back button must not show results that a correction has since outdated.
        response.setdefault("Cache-Control", "no-store")
        return response

    return middleware
