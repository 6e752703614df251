"""The server's guards, its limits, and how it starts and stops. Each test calls only a server that it started."""

import http.client
import json
import multiprocessing
import os
import socket
import subprocess
import sys
import time
from urllib.parse import urlsplit

import httpx
import psutil
import pytest

from greychain.app import routes
from greychain.app.store import UPLOAD_BYTES, file_name
from support import CHINA, command, growing

TABLE = "year,use\n" + "".join(f"{year},{use}\n" for year, use in enumerate(CHINA, 2000))


@pytest.fixture
def client(server):
    with httpx.Client(base_url=server.address, trust_env=False, timeout=120) as client:
        yield client


def last_news(response):
    return json.loads(response.text.splitlines()[-1])


def upload(client, content, name="use.csv"):
    return last_news(client.post("upload", params={"name": name}, content=content))["result"]


def test_it_listens_on_loopback_alone(server):
    listening = [one.laddr.ip for one in psutil.Process().net_connections() if one.laddr.port == server.port]
    assert set(listening) == {"127.0.0.1"}


@pytest.mark.parametrize("path", ["/", "/static/main.js", "/quit", f"/{'0' * 32}/", f"/{'0' * 32}/start", "/电/"])
def test_nothing_is_served_without_the_token(server, client, path):
    for method in ("GET", "POST"):
        response = client.request(method, f"http://127.0.0.1:{server.port}{path}")
        assert response.status_code == 403
        assert urlsplit(server.address).path.strip("/") not in response.text


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Host": "localhost:PORT", "Origin": "http://localhost:PORT"}, 200),
        ({"Host": "foreign.invalid:PORT"}, 403),
        ({"Host": "127.0.0.1.foreign.invalid:PORT"}, 403),
        ({"Origin": "http://foreign.invalid"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_foreign_hosts_and_origins_are_refused(server, client, headers, status):
    response = client.post(
        "start", headers={key: value.replace("PORT", str(server.port)) for key, value in headers.items()}
    )
    assert response.status_code == status
    assert "default-src 'self'" in response.headers["content-security-policy"]


def test_no_path_that_the_browser_names_is_read(client, tmp_path):
    (file := tmp_path / "private.csv").write_text(TABLE)
    handle, path = upload(client, TABLE), str(file)
    works = [
        {"file": path},
        {"file": handle, "previous": str(tmp_path)},
        {"file": handle, "data": {"path": path}},
        {"file": handle, "plugins": [path]},
        {"file": handle, "draft": {"plugins": [path]}},
        {"file": handle, "draft": {"plan": {"previous": str(tmp_path)}}},
        {"file": handle, "sums": {"previous": {}}},
    ]
    assert [client.post("run", json={"work": work}).status_code for work in works] == [400] * len(works)
    assert client.get("download", params={"file": path}).status_code == 400
    assert client.post("open", params={"file": path}).status_code == 400
    assert client.post("example", params={"name": path}).status_code == 400
    assert client.get("static/..%2Froutes.py").status_code == 404


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        ("全省 用电量.xlsx", "全省 用电量.xlsx"),
        ("../../up.csv", "up.csv"),
        ("C:\\data\\a:b.csv", "a_b.csv"),
        ("nul.csv", "_nul.csv"),
        ("..", "data.txt"),
        ("results", "results.txt"),
        ("电" * 300 + ".csv", "电" * 55 + ".csv"),
    ],
)
def test_an_upload_keeps_as_much_of_its_name_as_is_safe(given, kept):
    assert file_name(given) == kept


def test_a_large_upload_is_refused_before_it_is_sent(server):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=30)
    connection.request("POST", f"{urlsplit(server.address).path}upload", headers={"Content-Length": UPLOAD_BYTES + 1})
    response = connection.getresponse()
    assert response.status == 413
    assert "50 MB" in json.load(response)["error"]["text"]["zh"]
    connection.close()


def test_an_upload_of_no_stated_size_is_cut_off(client, monkeypatch):
    monkeypatch.setattr(routes, "UPLOAD_BYTES", 1000)
    assert client.post("upload", content=iter([b"1" * 600] * 2)).status_code == 413


def test_an_error_names_the_file_without_the_servers_folder(client):
    work = {"file": upload(client, b"%PDF-1.7", "plan.pdf")}
    error = last_news(client.post("read", json={"work": work, "roles": "guess"}))["error"]["text"]
    assert error["en"].startswith("plan.pdf") and error["zh"].startswith("plan.pdf") and error["en"] != error["zh"]


def test_a_long_run_holds_up_no_other_and_ends_when_the_browser_hangs_up(server, client):
    rows = "".join(f"s{i},{1900 + t},{y}\n" for i, row in enumerate(growing(400, 100)) for t, y in enumerate(row))
    slow = {"file": upload(client, f"name,year,use\n{rows}"), "draft": {"models": {"arima": "arima"}}}
    quick = {"file": upload(client, TABLE), "draft": {"models": {"naive": "naive"}, "forecast": {"horizon": 1}}}
    with client.stream("POST", "run", json={"work": slow}) as response:
        news = response.iter_lines()
        assert "progress" in json.loads(next(news))
        view = last_news(client.post("run", json={"work": quick}))["result"]
        assert view["drawing"]["lines"][1]["values"][-1] == CHINA[-1]
        working = len(multiprocessing.active_children())
    deadline = time.monotonic() + 30
    while len(multiprocessing.active_children()) == working and time.monotonic() < deadline:
        time.sleep(0.05)
    assert len(multiprocessing.active_children()) == working - 1


def started(arguments, folder):
    temporary = dict.fromkeys(("TMPDIR", "TEMP"), str(folder))
    return subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True, env=os.environ | temporary)


def test_the_command_opens_its_file_on_a_free_port_and_leaves_nothing_behind(tmp_path):
    (file := tmp_path / "use.csv").write_text(TABLE)
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        process = started(command("app", file, "--port", port, "--no-browser"), tmp_path)
        with process, httpx.Client(base_url=process.stdout.readline().strip(), trust_env=False, timeout=60) as client:
            try:
                assert client.base_url.port != port
                handle = last_news(client.post("start"))["result"]["file"]
                assert client.get("download", params={"file": handle}).content == file.read_bytes()
            finally:
                client.post("quit")
    assert process.returncode == 0
    assert list(tmp_path.iterdir()) == [file]


WITHOUT_STREAMS = """
import sys, webbrowser
from greychain.cli.serve import launch
console, sys.stdout, sys.stderr = sys.stdout, None, None
webbrowser.open = lambda address: print(address, file=console, flush=True)
launch()
"""


def test_the_launcher_opens_a_browser_and_needs_no_console(tmp_path):
    with started([sys.executable, "-c", WITHOUT_STREAMS], tmp_path) as process:
        assert httpx.post(f"{process.stdout.readline().strip()}quit", trust_env=False, timeout=60).status_code == 200
    assert process.returncode == 0


def test_the_other_commands_do_not_load_the_page():
    code = "import sys, greychain.cli.app; print({'starlette', 'uvicorn', 'greychain.app'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
