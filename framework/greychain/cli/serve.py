"""`greychain app`, and the launcher that needs no console."""

import gc
import os
import signal
import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from greychain.basics.text import Text, language
from greychain.cli.console import described, say, warn

FILE_HELP = Text("A data file or a project to open.", zh="要打开的数据文件或项目。")
PORT_HELP = Text("The port to listen on. By default any free one.", zh="监听的端口。默认任选一个空闲端口。")
NO_BROWSER_HELP = Text("Only print the address.", zh="只显示地址，不打开浏览器。")
BUSY = Text("Port {port} is not free, so another is used.", zh="端口 {port} 不可用，已改用其他端口。")
RUNNING = Text(
    "Open this address in a browser on this computer. To stop, choose Quit on the page, or press Ctrl-C here.",
    zh="请在本机的浏览器中打开以上地址。结束时点击页面上的“退出”，或在此按 Ctrl-C。",
)


@described(Text("Go from a spreadsheet to a plan in the browser.", zh="在浏览器中从表格得到规划。"))
def serve(
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help=FILE_HELP)] = None,
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help=PORT_HELP)] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help=NO_BROWSER_HELP)] = False,
) -> None:
    import threading
    import webbrowser

    from greychain.app.server import opened

    gc.enable()  # the other commands are over too soon to need it
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, signal.default_int_handler)  # closing the terminal deletes the uploads too
    chosen = language() != "en" or any(word.startswith("--lang") for word in sys.argv)  # or else the browser decides
    with suppress(KeyboardInterrupt), opened(port, file, language() if chosen else None) as server:
        if port not in (0, server.port):
            warn(BUSY.format(port=port))
        say(server.address)
        warn(RUNNING)
        if not no_browser:  # some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
        server.run()


def launch() -> None:
    """`greychain-app`, to double-click or to drop a file on. Windows gives it no standard streams."""
    from greychain.cli import main

    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:
            setattr(sys, stream, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    sys.argv.insert(1, "app")
    main()
