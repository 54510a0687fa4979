"""A clerk at the pages, on real books. She reads pages and sends their forms as a browser would, with no browser."""

import json
from contextlib import asynccontextmanager
from urllib.parse import urljoin

import aiohttp
import lxml.html
from argon2 import PasswordHasher

from gridbill.books.home import BooksHome
from gridbill.books.worker import BooksNode
from gridbill.home.questions import Questions
from gridbill.messages import Invoice
from gridbill.settings.rules import load_rulebook
from tests.documents.samples import BUSINESS
from tests.web.park import contract, readings, served, settings_for

_NOW_MS = 1_780_394_400_000  # 2 June 2026, so May has ended and does not yet close by itself
PASSWORD = "štyri slová do hesla"
MAY, TAXES = "2026-05", {"vat": [{"from": "2025-01-01", "percent": 23}]}


def write_clerks(path, *names):
    cheap = PasswordHasher(time_cost=1, memory_cost=8, parallelism=1)
    path.write_text("".join(f"{name}: {cheap.hash(PASSWORD)}\n" for name in names), encoding="utf-8")
    return path


def row(point, customer=None, first_day="2026-05-01", **changes):
    return contract(point, customer, first_day, **BUSINESS.model_dump() | changes)


def may(point, until="2026-06-01T00:00", first="2026-05-01T00:00", **load):
    return readings(point, first, until, **load)


def as_csv(some):
    lines = (f"{each['point']},{each['start']},{each['import_kwh']},{each['inductive_kvarh']}\n" for each in some)
    return "point,start,import_kwh,inductive_kvarh\n" + "".join(lines)


class Page:
    def __init__(self, url, status, html):
        self.url, self.status, self.html, self.tree = url, status, html, lxml.html.fromstring(html)

    def text(self, element_id=None):
        """With plain spaces; empty if there is no such element."""
        found = self.tree.xpath(f"//*[@id='{element_id}']" if element_id else "//main")
        return " ".join(" ".join(found[0].itertext()).split()) if found else ""

    @property
    def said(self):
        return " ".join(" ".join(self.tree.xpath("//*[@role='status' or @role='alert'][not(@hidden)]//text()")).split())

    def form(self, label, **changes):
        """The address and the fields that the button with this label sends."""
        [button] = self.tree.xpath("//button[@aria-label=$x or not(@aria-label) and normalize-space()=$x]", x=label)
        form = next(button.iterancestors("form"))
        own = {button.get("name"): button.get("value")} if button.get("name") else {}
        return form.action, dict(form.form_values()) | own | changes

    def link(self, label):
        return self.tree.xpath("//a[normalize-space()=$x]/@href", x=label)[0]


class Desk:
    def __init__(self, url, client, home=None):
        self.url, self.client, self.home = url, client, home

    async def open(self, path, status=200, **options):
        return await self._ask("GET", path, status, **options)

    async def post(self, path, fields, status=200, **options):
        return await self._ask("POST", path, status, data=fields, **options)

    async def press(self, page, label, status=200, **changes):
        return await self.post(*page.form(label, **changes), status)

    async def file(self, path):
        async with self.client.get(self.url + path) as reply:
            assert reply.status == 200, await reply.text()
            return await reply.read()

    async def sign_in(self, name="Jana", password=PASSWORD, status=200):
        return await self.post("/login", {"name": name, "password": password}, status)

    async def upload(self, status=200, **files):
        """Each field with its files' contents, by name."""
        form = aiohttp.FormData((await self.open("/uploads")).form("Read the files")[1], quote_fields=False)
        for field, named in files.items():
            for name, content in named.items():
                form.add_field(field, content, filename=name)
        return await self.post("/uploads", form, status)

    async def month_end(self, month=MAY):
        return await self.open(f"/month-end?month={month}")

    async def put(self, rows=(), some=()):
        """Past the pages, as another program would."""
        await self.home.put("contracts", [json.dumps(each).encode() for each in rows])
        await self.home.put("readings", [json.dumps(some[at : at + 1000]).encode() for at in range(0, len(some), 1000)])

    async def documents(self):
        return [Invoice.model_validate_json(each) async for each in self.home.follow("invoices", to_end=True)]

    async def rows(self):
        return [json.loads(each) for point in await Questions(self.home).contracts() for each in point.rows]

    async def _ask(self, method, path, status, **options):
        async with self.client.request(method, urljoin(self.url, path), **options) as reply:
            page = Page(str(reply.url), reply.status, await reply.text())
        assert page.status == status, page.html[-1500:]
        return await self.open(page.url) if "<progress" in page.html else page


def browser():
    return aiohttp.ClientSession(cookie_jar=aiohttp.CookieJar(unsafe=True))


@asynccontextmanager
async def desk_on_books(folder, token=None, **changes):
    chosen = {"approval": "manual", "taxes": TAXES, "clerks_file": write_clerks(folder / "clerks", "Jana", "Peter")}
    home = BooksHome(
        folder / "books.sqlite", lambda: load_rulebook(settings_for(token, **chosen | changes)), lambda: _NOW_MS
    )
    try:
        async with served(BooksNode(home), token, **chosen | changes) as server, browser() as client:
            yield Desk(server.url, client, home)
    finally:
        await home.close()
