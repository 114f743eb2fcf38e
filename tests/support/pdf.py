"""Reading a PDF back."""

import io

from pypdf import PdfReader


def squeezed(text):
    return "".join(text.split())


class Pdf:
    def __init__(self, data):
        self.reader = PdfReader(io.BytesIO(data))
        self.pieces, self.pages = [], []
        for number, page in enumerate(self.reader.pages):

            def note(text, cm, tm, _font, _size, number=number):
                x, y = tm[4] * cm[0] + tm[5] * cm[2] + cm[4], tm[4] * cm[1] + tm[5] * cm[3] + cm[5]
                if text.strip():
                    self.pieces.append((number, x, y, text.strip()))

            self.pages.append(" ".join(page.extract_text(visitor_text=note).split()))
        self.text = " ".join(self.pages)

    @classmethod
    def at(cls, person, path):
        reply = person.get(path)
        assert (reply.status_code, reply.headers["Content-Type"]) == (200, "application/pdf")
        return cls(reply.data)

    def missing(self, *values):
        """The texts that are not printed. Spaces are ignored, since a line may wrap anywhere."""
        whole = squeezed(self.text)
        return [value for value in values if squeezed(value) not in whole]

    def where(self, text):
        return [(page, x, y) for page, x, y, piece in self.pieces if piece.startswith(text)]

    def is_numbered(self):
        count = len(self.pages)
        return all(f"Page {n} of {count}" in page for n, page in enumerate(self.pages, 1))
