"""What the views of every app share."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header
from django_htmx.http import HttpResponseClientRedirect

from lims.core.access import Request

PAGE_SIZE = 50


def paged(request: HttpRequest, rows: QuerySet[Any], size: int = PAGE_SIZE) -> Page[Any]:
    return Paginator(rows, size).get_page(request.GET.get("page"))


def listing(request: Request, page: str, rows: str, context: dict[str, Any]) -> HttpResponse:
    """The whole page, or only its rows when htmx asks while someone types in the search box."""
    fragment = request.htmx and not request.htmx.history_restore_request
    return render(request, rows if fragment else page, context)


def go(request: Request, route: str, *args: object) -> HttpResponse:
    response = redirect(route, *args)
    return HttpResponseClientRedirect(response.url) if request.htmx else response


def download(data: bytes, name: str, content_type: str = "application/octet-stream") -> HttpResponse:
    safe = "".join(character if character.isprintable() else "_" for character in name)
    disposition = content_disposition_header(as_attachment=True, filename=safe) or "attachment"
    return HttpResponse(data, content_type=content_type, headers={"Content-Disposition": disposition})
