"""Requests a second through Debian's apertium-apy on loopback: stock, and with all modes' folder.

The two take turns, each time in a new server, so run it on an idle machine.
"""

import socket
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

from common import table
from texts import sides

from lexsel_rbmt.apertium.pair.all_modes import installed_pairs, write_all_modes
from lexsel_rbmt.files.text_file import read_lines

MODES = ("eng-spa", "eng-cat", "mkd-eng")
CLIENTS, WARM_UP, REQUESTS, ROUNDS = 8, 50, 800, 3
# apy has no flag for its address, and would listen on every interface.
ON_LOOPBACK = """
from tornado.tcpserver import TCPServer
from apertium_apy import apy
bind = TCPServer.bind
TCPServer.bind = lambda server, port: bind(server, port, "127.0.0.1")
apy.main()
"""


def rate(folder: Path, mode: str) -> float:
    lines = list(read_lines(sides("flores.dev", mode)[0]))[: WARM_UP + REQUESTS]
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    opener = build_opener(ProxyHandler({}))

    def ask(line: str) -> None:
        query = urlencode({"langpair": mode.replace("-", "|"), "q": line})
        with opener.open(f"http://127.0.0.1:{port}/translate?{query}", timeout=60) as reply:
            assert b"translatedText" in reply.read()

    command = ["/usr/bin/python3", "-c", ON_LOOPBACK, "-p", str(port), "-j", "1", str(folder)]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as server:
        try:
            while server.poll() is None:
                with socket.socket() as client:
                    if client.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            with ThreadPoolExecutor(CLIENTS) as pool:
                list(map(ask, lines[:WARM_UP]))
                start = time.perf_counter()
                list(pool.map(ask, lines[WARM_UP:]))
                return REQUESTS / (time.perf_counter() - start)
        finally:
            server.kill()


def row(mode: str, folders: list[Path]) -> list[object]:
    rounds = [[rate(folder, mode) for folder in folders] for _ in range(ROUNDS)]
    stock, ours = map(median, zip(*rounds, strict=True))
    return [mode, round(stock), round(ours), ours / stock]


with tempfile.TemporaryDirectory() as scratch:
    write_all_modes(pairs := installed_pairs(None), scratch)
    table(
        ["Mode", "Stock, requests a second", "With lexsel", "Ratio"],
        (row(mode, [pairs, Path(scratch)]) for mode in MODES),
    )
