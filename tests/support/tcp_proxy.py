"""A relay in front of PostgreSQL. `cut` drops its connections; `stalled` keeps them, silent."""

import select
import socket
import threading
import time
from contextlib import suppress

from sqlalchemy import make_url

from riada.store.database import connect


class Relay:
    def __init__(self, database_url):
        engine = connect(database_url)
        with engine.connect() as connection:
            info = connection.connection.driver_connection.info
            self._host, self._port = info.host, info.port
        engine.dispose()
        self._listener = socket.create_server(("127.0.0.1", 0))
        relayed = make_url(database_url).set(host="127.0.0.1", port=self._listener.getsockname()[1])
        self.url = relayed.difference_update_query(["host", "port"]).render_as_string(False)
        self.cut = self.stalled = False
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        self.cut = True
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                threading.Thread(target=self._relay, args=[near], daemon=True).start()

    def _dial(self):
        if not self._host.startswith("/"):
            return socket.create_connection((self._host, self._port))
        far = socket.socket(socket.AF_UNIX)
        far.connect(f"{self._host}/.s.PGSQL.{self._port}")
        return far

    def _relay(self, near):
        with suppress(OSError), near, self._dial() as far:
            while True:
                ready = select.select([near, far], [], [], 0.1)[0]
                if self.cut:
                    return
                if self.stalled:
                    time.sleep(0.05)
                    continue
                for source in ready:
                    if not (data := source.recv(65_536)):
                        return
                    (far if source is near else near).sendall(data)
