"""People on an incident, acting through the public routes."""

import csv
import io
import re
import uuid
from datetime import UTC, datetime, timedelta
from html import unescape
from html.parser import HTMLParser

MET = {f"factor_{block}": "3" for block in range(11, 24)}
SATISFACTORY = {
    f"factor_{key}": "satisfactory"
    for key in ("safety", "fitness", "quality", "output", "gear", "teamwork", "conduct", "boss")
}
PASSED = {f"item_{number}": "pass" for number in range(1, 18)}
STROKES = "M10 10 40 80 90 20"


def now():
    return datetime.now(UTC).isoformat()


def ago(**span):
    return (datetime.now(UTC) - timedelta(**span)).isoformat()


def entry(kind, fields=None, **envelope):
    made = {"id": str(uuid.uuid4()), "kind": kind, "made_at": now(), "fields": fields or {}}
    return made | envelope


def upload(person, data, name="roster.csv"):
    """Choose a file on the import page."""
    fields = {"_token": person.form_token(), "file": (io.BytesIO(data), name)}
    return person.client.post(f"/i/{person.incident}/import", data=fields, headers=person.headers)


def imported(person, data, query=""):
    """Choose a file and import it. Gives the status, and what the last page says."""
    path = upload(person, data if isinstance(data, bytes) else data.encode()).location + query
    reply = person.client.post(path, data={"_token": person.form_token()}, headers=person.headers)
    return reply.status_code, words(reply.text)


def words(html):
    """What a page says, leaving out its forms' markup and its templates."""
    html = re.sub(r"(?s)<(head|template|dialog|noscript)\b.*?</\1>", " ", html)
    html = re.sub(r"<p [^>]* hidden>.*?</p>", " ", html)
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", html)).split())


class _Showing(HTMLParser):
    """Gathers each piece of text that shows, with the tags and classes of all that is around it."""

    _EMPTY = frozenset(("input", "meta", "link", "br", "hr", "img"))
    _UNSEEN = frozenset(("head", "template", "dialog", "noscript", "[hidden]", ".after", ".repeat"))

    def __init__(self):
        super().__init__()
        self.open, self.pieces = [], []

    def handle_starttag(self, tag, attrs):
        if tag not in self._EMPTY:
            classes = (f".{each}" for each in (dict(attrs).get("class") or "").split())
            self.open.append({tag, *classes, *(f"[{name}]" for name, _ in attrs)})

    def handle_endtag(self, tag):
        if tag not in self._EMPTY:
            self.open.pop()

    def handle_data(self, data):
        around = set().union(*self.open)
        if data.strip() and not around & self._UNSEEN:
            self.pieces.append((" ".join(data.split()), around))


def showing(html, *inside):
    """The pieces of text that show on a phone where nothing is waiting.

    A page also holds every state that a waiting entry or the clock could bring about, and `words`
    gives those too. `inside` keeps only what is within all these tags and classes, like ".todo".
    """
    parser = _Showing()
    parser.feed(html)
    return [text for text, around in parser.pieces if around.issuperset(inside)]


class Person:
    """`client` is Flask's test client, or a `server.Client` for a real server."""

    def __init__(self, client, token):
        self.client, self.token = client, token
        _, self.incident, self.id, _ = token.split(".")
        self.headers = {"Authorization": f"Bearer {token}"}
        self.resource = None

    def sync(self, entries, **body):
        body = {"sent_at": now(), "entries": entries, **body}
        return self.client.post("/api/v1/sync", json=body, headers=self.headers)

    def send(self, *entries, **body):
        reply = self.sync(list(entries), **body)
        assert reply.status_code == 200, reply.text
        return reply.json["receipts"]

    def statuses(self, *entries, **body):
        return [receipt["status"] for receipt in self.send(*entries, **body)]

    def attempt(self, kind, /, **fields):
        return self.send(entry(kind, fields))[0]

    def do(self, kind, /, **fields):
        receipt = self.attempt(kind, **fields)
        assert receipt["status"] == "applied", receipt
        return receipt["id"]

    def did(self, made_at, kind, /, **fields):
        """An entry that was saved earlier, and is sent now."""
        [receipt] = self.send(entry(kind, fields, made_at=made_at))
        assert receipt["status"] == "applied", receipt
        return receipt["id"]

    def refused(self, kind, /, **fields):
        receipt = self.attempt(kind, **fields)
        assert receipt["status"] == "refused", receipt
        return receipt["errors"]

    def get(self, path):
        path = path if path.startswith("/") else f"/i/{self.incident}/{path}"
        return self.client.get(path, headers=self.headers)

    def fetch(self, path):
        reply = self.get(path)
        assert reply.status_code == 200, (path, reply.status_code)
        return reply.data

    def html(self, path):
        return self.fetch(path).decode()

    def reads(self, path):
        return words(self.html(path))

    def sees(self, path):
        return " ".join(showing(self.html(path)))

    def form_token(self):
        return re.search(r'name="_token" value="([^"]*)"', self.html("outbox"))[1]

    def table(self, name, query=""):
        data = self.fetch(f"lists/{name}.csv{query}")
        assert data.startswith(b"\xef\xbb\xbf")
        return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline="")))

    def listed(self, what):
        items, cursor = [], ""
        while cursor is not None:
            page = self.get(f"/api/v1/incidents/{self.incident}/{what}?after={cursor}").json
            items, cursor = items + page["items"], page["next"]
        return items

    def entries(self, kind=None):
        return [each for each in self.listed("entries") if kind in {None, each["kind"]}]

    def lines(self):
        return [each["fields"]["text"] for each in self.entries("log")]

    def team_code(self, page="card"):
        return re.search(r"/team/([\w.-]+)#", self.html(page))[1]

    def resources(self):
        return {each["name"]: each for each in self.listed("resources")}


class Camp:
    """One incident, from what `fieldapp incident new --json` prints."""

    def __init__(self, client, made):
        self.client, self.id, self.station = client, made["incident"], made["station"]
        self.chief = Person(client, made["token"])

    def phone(self, code=None):
        reply = self.client.post("/api/v1/devices", json={"station": code or self.station})
        return Person(self.client, reply.json["token"])

    def road_code(self):
        station = self.chief.entries("station.add")[0]["id"]
        return re.search(r"/c/(\w+)<", self.chief.html(f"stations/{station}/links"))[1]

    def arrival(self, name, **fields):
        person = self.phone()
        fields = {"station": self.station, "name": name, "agency": "Sample Fire", **fields}
        person.resource = person.do("checkin", **fields)
        return person

    def member(self, name, **fields):
        person = self.arrival(name, **fields)
        self.chief.do("checkin.confirm", resource=person.resource)
        return person

    def staff(self, position, name=None):
        person = self.member(name or f"Sample {position}")
        self.chief.do("position.grant", member=person.id, position=position)
        return person

    def walk_up(self, name, **fields):
        """Someone with no phone, checked in by the desk."""
        fields = {"station": self.station, "agency": "Sample Fire", "self": "no", **fields}
        return self.chief.do("checkin", name=name, **fields)

    def release(self, resource, **fields):
        self.chief.do("demob.start", resource=resource, units=[])
        return self.chief.do("demob.release", resource=resource, **fields)

    def places(self, kind, *names):
        return [self.chief.do("place.add", name=name, kind=kind) for name in names]

    def supervisor_of(self, *people):
        supervisor = self.staff("supervisor")
        supervisor.do("supervisor.take_on", resource=[person.resource for person in people])
        return supervisor

    def invitation(self, kind="invitation", **fields):
        """The path in a new invitation's QR code."""
        page = self.chief.html(f"invitations/{self.chief.do(kind, **fields)}")
        return re.search(r"/join/\w+", page)[0]
