"""Requests a second through Debian's apertium-apy on loopback, stock and with the stage."""

import socket
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

from common import DATA, table

from lexsel_rbmt.apertium.modes import find_mode
from lexsel_rbmt.apertium.pair.splice import write_mode
from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.apertium.pair.stage_choice import stage_in_pair
from lexsel_rbmt.files.text_file import read_lines

CLIENTS, WARM_UP, REQUESTS = 8, 50, 800
# apy has no flag for its address, and would listen on every interface.
ON_LOOPBACK = """
from tornado.tcpserver import TCPServer
from apertium_apy import apy
bind = TCPServer.bind
TCPServer.bind = lambda server, port: bind(server, port, "127.0.0.1")
apy.main()
"""
LINES = list(read_lines(DATA / "gold/news.dev.en.gz"))[: WARM_UP + REQUESTS]


def rate(folder: Path) -> float:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    opener = build_opener(ProxyHandler({}))

    def ask(line: str) -> None:
        query = urlencode({"langpair": "eng|spa", "q": line})
        with opener.open(f"http://127.0.0.1:{port}/translate?{query}", timeout=60) as reply:
            assert b"translatedText" in reply.read()

    command = ["/usr/bin/python3", "-c", ON_LOOPBACK, "-p", str(port), "-j", "1", str(folder)]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as server:
        try:
            while server.poll() is None:
                with socket.socket() as client:
                    if client.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            with ThreadPoolExecutor(CLIENTS) as pool:
                list(map(ask, LINES[:WARM_UP]))
                start = time.perf_counter()
                list(pool.map(ask, LINES[WARM_UP:]))
                return REQUESTS / (time.perf_counter() - start)
        finally:
            server.kill()


with tempfile.TemporaryDirectory() as scratch:
    stock, within, extended = (Path(scratch, name) for name in "abc")
    write_mode(Stage(), find_mode("eng-spa"), stock)
    write_mode(*stage_in_pair(pair="eng-spa", no_extend=True), within)
    write_mode(*stage_in_pair(pair="eng-spa"), extended)
    rates = {"Stock": rate(stock), "`--no-extend`": rate(within), "The default": rate(extended)}
table(
    ["Mode", "Requests a second", "Ratio"],
    ([name, round(value), value / rates["Stock"]] for name, value in rates.items()),
)
