"""Work that every test would repeat, done once for each test process."""

import gc
import os
from functools import cache

from flask import Flask
from jinja2 import FileSystemBytecodeCache
from werkzeug.routing import Rule

from fieldapp.core import db
from fieldapp.core.db import connection
from fieldapp.ops.backups import upgrade


def migrate(config):
    """Make a database with the schema and nothing else, so that each copy gets its own secret."""
    with upgrade.opening(config):
        upgrade.runner_for(connection.engine()).up()
    db.close_database()


def share_compiled_templates(folder):
    """Among the apps in this process, and the servers that it starts."""
    Flask.jinja_options = {"bytecode_cache": FileSystemBytecodeCache(folder)}
    os.environ["TEST_TEMPLATE_CACHE"] = str(folder)


def compile_url_builders_lazily():
    """Werkzeug compiles two functions for each route of each new app. A test calls only a few."""
    compile_builder = Rule._compile_builder

    def compile_later(rule, append_unknown=True):
        builder = cache(lambda: compile_builder(rule, append_unknown))
        return lambda *arguments, **values: builder()(*arguments, **values)

    Rule._compile_builder = compile_later


def stop_collecting_imports():
    """The garbage collector need not keep walking through the modules and the collected tests."""
    gc.collect()
    gc.freeze()
    # The server collects this seldom too. See fieldapp/ops/server/tuning.py.
    gc.set_threshold(10_000, 3, 10)
