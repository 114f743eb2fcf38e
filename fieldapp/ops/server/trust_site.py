"""The plain-HTTP site where phones download our certificate authority.

It serves nothing else, and reads no cookie.
"""

from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from flask import Flask, Response, render_template

from fieldapp.core.config import FILES
from fieldapp.ops.server import certificates
from fieldapp.web import headers, views_assets


def create_site(authority: Path, address: str) -> Flask:
    app = Flask("fieldapp.trust", static_folder=None, template_folder=FILES / "templates")
    app.register_blueprint(views_assets.routes)
    headers.install(app)
    parsed = x509.load_pem_x509_certificate(authority.read_bytes())

    @app.get("/")
    def page() -> str:
        return render_template(
            "ops/server/trust.html",
            address=address,
            name=next(iter(parsed.subject)).value,
            fingerprint=certificates.fingerprint(parsed),
            expires=parsed.not_valid_after_utc,
        )

    @app.get("/ca.crt")
    def file() -> Response:
        # An iPhone offers to install a file of this type. Android needs `download` instead.
        return Response(parsed.public_bytes(Encoding.PEM), mimetype="application/x-x509-ca-cert")

    @app.get("/fieldapp.crt")
    def download() -> Response:
        response = Response(parsed.public_bytes(Encoding.PEM), mimetype="application/octet-stream")
        response.headers["Content-Disposition"] = 'attachment; filename="fieldapp.crt"'
        return response

    return app
