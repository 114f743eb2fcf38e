"""The floor: bare Flask, WTForms and peewee, writing a journal row and a state row durably."""

import json
import os
import threading

import peewee
import wtforms
from flask import Flask, request
from werkzeug.datastructures import MultiDict

database = peewee.SqliteDatabase(
    os.environ["FLOOR_DATABASE"],
    pragmas={"journal_mode": "wal", "synchronous": "full"},
    lock_type="IMMEDIATE",
)
writer = threading.Lock()
app = Flask(__name__)


class Journal(database.Model):
    id = peewee.TextField(primary_key=True)
    kind = peewee.TextField()
    made_at = peewee.TextField()
    fields = peewee.TextField()


class State(database.Model):
    entry = peewee.TextField(index=True)
    text = peewee.TextField()


class Line(wtforms.Form):
    text = wtforms.StringField(
        validators=[wtforms.validators.InputRequired(), wtforms.validators.Length(max=10_000)]
    )


@app.get("/healthz")
def health():
    database.create_tables([Journal, State])
    return {}


@app.post("/api/v1/sync")
def sync():
    entries, receipts = request.get_json()["entries"], []
    with writer, database.atomic():
        for entry in entries:
            form = Line(MultiDict(entry["fields"]))
            if valid := form.validate():
                Journal.create(**entry | {"fields": json.dumps(entry["fields"])})
                State.create(entry=entry["id"], text=form.text.data)
            receipts.append({"id": entry["id"], "status": "applied" if valid else "refused"})
    return {"receipts": receipts}
