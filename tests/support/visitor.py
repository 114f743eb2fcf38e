"""A browser that keeps cookies and runs no JavaScript."""

import re
from html import unescape

from tests.support.people import words


class Visitor:
    def __init__(self, app):
        self.client = app.test_client()
        self.reply = None

    @property
    def page(self):
        return self.reply.text

    @property
    def says(self):
        return words(self.page)

    def scan(self, path):
        self.reply = self.client.get(path, follow_redirects=True)
        return self

    def hidden(self, name):
        return unescape(re.search(rf'name="{name}" value="([^"]*)"', self.page)[1])

    def post(self, kind, /, **fields):
        """Send the form of that kind on the current page."""
        action = re.search(rf'action="([^"]*/entry/{kind})"', self.page)[1]
        return self._send(action, {"_token": self.hidden("_token"), **fields})

    def submit(self, **fields):
        """Send the administrator's form on the current page."""
        token = self.hidden("csrf_token")
        return self._send(self.reply.request.path, {"csrf_token": token, **fields})

    def accept(self, name="Sam Sample"):
        given = {each: self.hidden(each) for each in ("invitation", "ticket")}
        return self.post("invitation.accept", name=name, **given)

    def _send(self, path, data):
        self.reply = self.client.post(path, data=data, follow_redirects=True)
        return self
