"""Debian's apertium-apy, on loopback, with the folder of all modes."""

import json
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

import pytest
from support import needs, output_of

pytestmark = needs("eng-spa", "apertium-apy")

# apy has no flag for its address, and would listen on every interface.
ON_LOOPBACK = """
from tornado.tcpserver import TCPServer
from apertium_apy import apy
bind = TCPServer.bind
TCPServer.bind = lambda server, port: bind(server, port, "127.0.0.1")
apy.main()
"""


@pytest.fixture
def port(tmp_path):
    output_of("lexsel", "mode", "-o", tmp_path)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = ["/usr/bin/python3", "-c", ON_LOOPBACK, "-p", str(port), "-j", "1", tmp_path]
    with open(tmp_path / "log", "wb") as log:
        server = subprocess.Popen(command, cwd=tmp_path, stdout=log, stderr=log)
    try:
        for _ in range(300):
            assert server.poll() is None, (tmp_path / "log").read_text()
            with socket.socket() as client:
                if client.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        yield port
    finally:
        server.kill()
        server.wait()


def test_200_requests_each_get_their_own_text(port):
    opener = build_opener(ProxyHandler({}))

    def ask(number):
        text, wanted = [
            ("The party won {} elections.", "El partido ganó {} elecciones."),
            ("Agricultural policy in {}.", "Política agrícola en {}."),
            (
                '<p id="a/^b$">The <b>party</b> won {}.</p>',
                '<p id="a/^b$">El <b>partido</b> ganó {}.</p>',
            ),
        ][number % 3]
        query = {"langpair": "eng|spa", "q": text.format(number), "format": "html"}
        with opener.open(f"http://127.0.0.1:{port}/translate?{urlencode(query)}", timeout=60) as r:
            return json.load(r)["responseData"]["translatedText"], wanted.format(number)

    replies = [ask(number) for number in range(1000, 1050)]
    with ThreadPoolExecutor(8) as pool:
        replies += pool.map(ask, range(1050, 1200))
    assert [got for got, _ in replies] == [wanted for _, wanted in replies]
