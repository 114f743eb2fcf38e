"""Many clients in one light process, so that the server has the cores."""

import asyncio
import gzip
import json
import time
from dataclasses import dataclass

from tests.support.people import now

LONGEST_WAIT = 120


@dataclass
class Answer:
    status: int
    body: bytes
    seconds: float

    @property
    def json(self):
        return json.loads(self.body)


def request(path, headers, body=None):
    data = b"" if body is None else json.dumps(body).encode()
    lines = [f"{'GET' if body is None else 'POST'} {path} HTTP/1.1", "Host: 127.0.0.1"]
    headers = {**headers, "Accept-Encoding": "gzip"}
    if data:
        headers |= {"Content-Type": "application/json", "Content-Length": len(data)}
    lines += [f"{name}: {value}" for name, value in headers.items()]
    return "\r\n".join([*lines, "", ""]).encode() + data


def sync(person, entries, **more):
    return request("/api/v1/sync", person.headers, {"sent_at": now(), "entries": entries, **more})


def page(person, path, ahead=False):
    """A request for a page. With `ahead`, it is the service worker's, fetching for offline use."""
    path = path if path.startswith("/") else f"/i/{person.incident}/{path}"
    return request(path, person.headers | ({"Fieldapp-Worker": "1"} if ahead else {}))


def all_applied(answer):
    assert answer.status == 200, answer.body
    receipts = answer.json["receipts"]
    assert all(each["status"] == "applied" for each in receipts), receipts
    return len(receipts)


class Line:
    """One client. Like a browser, it keeps its connection while the server does."""

    def __init__(self, port):
        self.port, self.reader, self.writer = port, None, None

    async def ask(self, sent):
        start = time.perf_counter()
        async with asyncio.timeout(LONGEST_WAIT):
            if self.writer is None:
                self.reader, self.writer = await asyncio.open_connection("127.0.0.1", self.port)
            self.writer.write(sent)
            head = (await self.reader.readuntil(b"\r\n\r\n")).decode().lower()
            length = head.partition("content-length: ")[2].partition("\r")[0]
            body = await self.reader.readexactly(int(length or 0))
        seconds = time.perf_counter() - start
        if "connection: close" in head:
            self.close()
        body = gzip.decompress(body) if "content-encoding: gzip" in head else body
        return Answer(int(head.split()[1]), body, seconds)

    def close(self):
        if self.writer:
            self.writer.close()
        self.writer = None


async def crowd(port, clients, jobs):
    """Run `jobs` over `clients` connections. A job is a coroutine function of a `Line`."""
    jobs = iter(jobs)

    async def work():
        line = Line(port)
        for job in jobs:
            await job(line)
        line.close()

    await asyncio.gather(*(work() for _ in range(clients)))


def rate(port, clients, seconds, next_request, count):
    """Measure records per second. `next_request` gets a client's number, and `count` an answer."""

    async def client(number, until):
        line, done = Line(port), 0
        while time.perf_counter() < until:
            done += count(await line.ask(next_request(number)))
        line.close()
        return done

    async def together(length):
        start = time.perf_counter()
        done = await asyncio.gather(*(client(n, start + length) for n in range(clients)))
        return sum(done) / (time.perf_counter() - start)

    asyncio.run(together(1))
    return asyncio.run(together(seconds))
