import functools
import http.server
import threading

import pytest
from commands import call

import flowshop
from flowshop.suites import catalog, files

VICTIM = "carlier_neron/j10c5a4"


@pytest.fixture
def mirror(data, tmp_path, monkeypatch):
    contents = {
        f"/{files.file_of(name).remote}": (data / f"{name}.txt").read_bytes() for name in catalog.names("carlier_neron")
    }
    faults, asked = {}, []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            content, length = faults.get(self.path) or (contents[self.path], len(contents[self.path]))
            self.send_response(200 if content else 404)
            self.send_header("Content-Length", str(length))
            self.end_headers()
            self.wfile.write(content)

        def log_message(self, *_):
            pass

    server = http.server.HTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    monkeypatch.delenv("FLOWSHOP_DATA")
    monkeypatch.setenv("FLOWSHOP_CACHE", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    fetch = functools.partial(
        call, "data", "fetch", "carlier_neron", "--mirror", f"http://127.0.0.1:{server.server_port}"
    )
    yield fetch, faults, asked
    server.shutdown()
    server.server_close()


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (lambda good: (good[:50], len(good)), "truncated"),
        (lambda good: (good[:50], 50), "was not kept: line"),
        (lambda good: (good.replace(b"13", b"14"), len(good)), "checksum"),
        (lambda good: (b"", 0), "404"),
    ],
)
def test_a_bad_file_is_not_kept_and_a_second_call_goes_on(mirror, data, fault, message):
    fetch, faults, asked = mirror
    faults[f"/{files.file_of(VICTIM).remote}"] = fault((data / f"{VICTIM}.txt").read_bytes())
    done = fetch()
    assert (done.returncode, message in done.stderr) == (1, True)
    with pytest.raises(flowshop.InputError, match="flowshop data fetch carlier_neron"):
        flowshop.load(VICTIM)
    faults.clear()
    assert fetch().returncode == 0
    assert len(asked) == 77
    assert flowshop.load(VICTIM).digest == flowshop.load(data / f"{VICTIM}.txt").digest
