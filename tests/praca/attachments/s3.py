"""An S3 server on loopback, in this process, that can be made to fail."""

import threading
from contextlib import contextmanager

from moto.server import create_backend_app
from werkzeug.serving import make_server


class Server:
    """`fault` is an HTTP status and an S3 error code to answer with."""

    def __init__(self):
        self.fault, self.watcher = None, lambda method: None
        self._moto = create_backend_app("s3")
        self._server = make_server("127.0.0.1", 0, self._answer, threaded=True)
        self.address = f"http://127.0.0.1:{self._server.port}"

    def _answer(self, environ, start_response):
        self.watcher(environ["REQUEST_METHOD"])
        if not self.fault:
            return self._moto(environ, start_response)
        environ["wsgi.input"].read(int(environ.get("CONTENT_LENGTH") or 0))
        status, code = self.fault
        start_response(f"{status} Failed", [("Content-Type", "application/xml")])
        return [f"<Error><Code>{code}</Code></Error>".encode()]


@contextmanager
def serving():
    server = Server()
    thread = threading.Thread(target=server._server.serve_forever, args=[0.02])
    thread.start()
    try:
        yield server
    finally:
        server._server.shutdown()
        thread.join()
