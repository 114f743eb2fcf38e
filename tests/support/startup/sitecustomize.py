"""Python runs this file first in each `fieldapp` process that a test starts.

`Server.environment` puts this folder on PYTHONPATH. The process may be running a copy of the
product with no tests beside it, so nothing here imports from tests/.
"""

import email.utils
import os
import sys
import time
from datetime import timedelta


def join_the_test_clock(behind):
    # time_machine imports pytest if it can, which would slow down the start of every process.
    sys.modules["pytest"] = None
    import time_machine

    del sys.modules["pytest"]
    time_machine.travel(time.time() - behind.total_seconds()).start()
    # The clock starts to tick when it is first read.
    time.time()


def keep_http_dates_real(behind):
    """A browser compares Date and Expires with the real time, to age its cache and its cookies."""
    format_datetime = email.utils.format_datetime
    email.utils.format_datetime = lambda at, usegmt=False: format_datetime(at + behind, usegmt)


def keep_certificate_dates_real(behind):
    """Browsers and OpenSSL compare a certificate's dates with the real time."""
    from cryptography.x509 import CertificateBuilder

    starts, ends = CertificateBuilder.not_valid_before, CertificateBuilder.not_valid_after
    CertificateBuilder.not_valid_before = lambda self, at: starts(self, at + behind)
    CertificateBuilder.not_valid_after = lambda self, at: ends(self, at + behind)


def share_compiled_templates(folder):
    """Otherwise every server would spend a second compiling the same templates."""
    from flask import Flask
    from jinja2 import FileSystemBytecodeCache

    Flask.jinja_options = {"bytecode_cache": FileSystemBytecodeCache(folder)}


if seconds := os.environ.get("TEST_CLOCK_BEHIND"):
    behind = timedelta(seconds=int(seconds))
    join_the_test_clock(behind)
    keep_http_dates_real(behind)
    if "--https" in sys.orig_argv:
        keep_certificate_dates_real(behind)

if folder := os.environ.get("TEST_TEMPLATE_CACHE"):
    share_compiled_templates(folder)
