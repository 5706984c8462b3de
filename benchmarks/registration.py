"""Time the registration of 20 PAH samples (16 compounds each) on a real server: python -m benchmarks.registration"""

import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from http.cookiejar import CookieJar
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

from lims.runtime.lab import open_lab

SAMPLES, REPEATS, TARGET_MS = 20, 30, 150


def prepare() -> tuple[str, dict[str, object], str]:
    """A lab with media enough for every round. Returns the planning page, its form, and the password."""
    from demo import stores
    from demo.lab import PASSWORD, build, today
    from lims.core.jobs.queue import run_unfinished
    from lims.core.models import User
    from sampling.models import Campaign, Point

    build()
    run_unfinished()
    for _ in range(REPEATS):
        stores.ready_media(User.objects.get(username="analyst"), "hj646-2013", "ambient", SAMPLES + 4, today())
    campaign = Campaign.objects.latest("pk")
    point = Point.objects.filter(site__client=campaign.client).earliest("pk")
    form = {"version": stores.version_of("hj646-2013").pk, "matrix": "ambient", "gas_state": "standard"}
    return (
        f"{campaign.get_absolute_url()}plan/",
        form | {"day": today().date(), "points": point.pk, "each": SAMPLES},
        PASSWORD,
    )


def measure(address: str, page: str, form: dict[str, object], password: str) -> list[float]:
    cookies = CookieJar()
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor(cookies))

    def post(path: str, fields: dict[str, object]) -> str:
        token = next(cookie.value for cookie in cookies if "csrf" in cookie.name)
        body = urlencode(fields | {"csrfmiddlewaretoken": token}).encode()
        return str(browser.open(address + path, body).read().decode())

    browser.open(f"{address}/sign-in/")
    post("/sign-in/", {"username": "field", "password": password})
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        shown = post(page, form)
        times.append((time.perf_counter() - start) * 1000)
        assert shown.count('name="sample"') > SAMPLES
        assert "None reserved" not in shown
    return times


def main() -> int:
    environment = dict(os.environ)  # opening a lab here points it at that lab's database
    with tempfile.TemporaryDirectory() as folder:
        with open_lab(Path(folder)):
            prepared = prepare()
        command = [sys.executable, "-m", "lims", "demo", "--data-dir", folder, "--port", "0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as server:
            try:
                address = next(
                    found[0] for line in server.stdout or () if (found := re.search(r"http://[^/\s]+", line))
                )
                times = measure(address, *prepared)
            finally:
                server.terminate()
    median, p95 = statistics.median(times), statistics.quantiles(times, n=20)[-1]
    print(f"{SAMPLES} samples with their blanks, media and ledger entry, and the page that then lists them")
    print(f"{median:.0f} ms median, {p95:.0f} ms p95, of {REPEATS}; the target is {TARGET_MS} ms")
    return int(median > TARGET_MS)


if __name__ == "__main__":
    sys.exit(main())
