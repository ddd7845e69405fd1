"""A server on the loopback, for the tests of the downloads."""

import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        path = unquote(self.path)
        self.server.requests.append((path, time.monotonic(), self.headers["User-Agent"]))
        reply = self.server.replies.get(path, (404, {}, b""))
        if isinstance(reply, list):  # one after another; the last one stays
            reply = reply.pop(0) if len(reply) > 1 else reply[0]
        if callable(reply):  # answers by itself
            reply(self)
            return
        if reply is None:  # never answers
            self.server.closing.wait(60)
            return
        status, headers, body = (200, {}, reply) if isinstance(reply, bytes) else reply
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            self.send_header(name, str(value))
        self.end_headers()
        with suppress(ConnectionError):  # a client may have seen enough
            self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def serving():
    """`replies` maps paths to bytes or to (status, headers, body), or to a list of them."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as http:
        http.replies, http.requests, http.closing = {}, [], threading.Event()
        http.url = f"http://127.0.0.1:{http.server_port}"
        threading.Thread(target=http.serve_forever, args=(0.01,)).start()
        try:
            yield http
        finally:
            http.closing.set()
            http.shutdown()
