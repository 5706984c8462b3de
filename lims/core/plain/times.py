"""Dates and times as Windows and instrument programs write them. Where 02/10 could be either, the user is asked."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime

from lims.core.plain.numbers import Unreadable
from lims.core.plain.text import say

DATE_ORDERS = {"ymd": say("year, month, day"), "mdy": say("month, day, year"), "dmy": say("day, month, year")}
MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
CLOCK = re.compile(r"(?<![\d:+-])(\d{1,2}):(\d{2})(?::(\d{2})(?:[.,]\d+)?)?(?![\d:])")
MORNING = re.compile(r"\ba\.? ?m\b\.?|上午|오전|午前")
AFTERNOON = re.compile(r"\bp\.? ?m\b\.?|下午|오후|午後")
WEEKDAY = re.compile(r"\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\b|(?:星期|周)[一二三四五六日天]")
DATE = re.compile(r"(\d{1,4}|[a-z]{3,9})[-/. ,年]+(\d{1,2}|[a-z]{3,9})[-/. ,月]+(\d{1,4})[.,日]?")
TAIWAN_EPOCH = 1911


def _readings(cell: str) -> dict[str, datetime]:
    """The moment under each order that the cell can be read in; under "" if the cell itself settles the order."""
    text = re.sub(r"(?<=\d)t(?=\d)", " ", unicodedata.normalize("NFKC", cell).casefold())
    text = re.sub(r"(?<=\d)(?=[ap]m\b)", " ", text)
    if not (clock := CLOCK.search(text)):
        raise Unreadable(say("“{value}” needs a date and a time of day, such as 2026-03-07 08:00", value=cell[:60]))
    hour, minute, second = int(clock[1]), int(clock[2]), int(clock[3] or 0)
    if hour <= 12 and (MORNING.search(text) or AFTERNOON.search(text)):
        hour = hour % 12 + (12 if AFTERNOON.search(text) else 0)
    for pattern in (CLOCK, MORNING, AFTERNOON, WEEKDAY):
        text = pattern.sub(" ", text)
    found = {}
    for order, (year, month, day) in _orders(text.strip(" ,")).items():
        with suppress(ValueError):
            number = MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
            century = {2: 2000, 3: TAIWAN_EPOCH, 4: 0}[len(year)]
            found[order] = datetime(int(year) + century, number, int(day), hour, minute, second)
    if not found:
        raise Unreadable(say("“{value}” is not a date and time, such as 2026-03-07 08:00", value=cell[:60]))
    return found


def _orders(text: str) -> dict[str, tuple[str, str, str]]:
    if not (date := DATE.fullmatch(text)):
        return {}
    first, second, third = date.groups()
    if first.isalpha():
        orders = {"": (third, first, second)}
    elif len(first) > 2:
        orders = {"": (first, second, third)}
    elif second.isalpha() or ("." in text and len(third) == 4):
        orders = {"": (third, second, first)}
    else:
        orders = {"mdy": (third, first, second), "dmy": (third, second, first)}
        if len(third) <= 2:
            orders["ymd"] = (first, second, third)
    return {order: parts for order, parts in orders.items() if len(parts[0]) > 1}


def possible_orders(cells: Iterable[str]) -> list[str]:
    """The orders that fit every cell and give different times; none where the cells need no order."""
    readings = []
    for cell in filter(None, cells):
        with suppress(Unreadable):
            if "" not in (found := _readings(cell)):
                readings.append(found)
    times = {
        order: tuple(found[order] for found in readings)
        for order in DATE_ORDERS
        if readings and all(order in found for found in readings)
    }
    return list({run: order for order, run in reversed(times.items())}.values())[::-1]


def read_time(cell: str, order: str = "") -> datetime:
    found = _readings(cell)
    if moment := found.get("") or found.get(order):
        return moment
    if order:
        raise Unreadable(say("“{value}” is not a date in the order {order}", value=cell, order=DATE_ORDERS[order]))
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    raise Unreadable(say("“{value}” could have the day or the month first; write it as 2026-03-07 08:00", value=cell))
