import threading

import pytest

from greychain.app.server import opened


@pytest.fixture(scope="package")
def server():
    with opened() as server:
        thread = threading.Thread(target=server.run)
        thread.start()
        yield server
        server.stop()
        thread.join()
