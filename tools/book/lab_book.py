"""An extension of Jupyter's server, through which a lesson's link to its explorable works in `make lab`.

The first such link makes the book, so that nobody who does without it waits for it.
"""

import asyncio
import html
import os
from pathlib import Path

from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.serverapp import ServerApp
from tornado import web

CHECKOUT, WORK = Path(os.environ["NEUROFIT_CHECKOUT"]), Path(os.environ["NEUROFIT_WORK"])
SHARED = CHECKOUT / "build/book"  # A teacher's, for a class that shares the checkout.
BOOK = SHARED if os.access(SHARED / "index.html", os.R_OK) else WORK / "build/book"
PAGE = '<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><title>neurofit</title>{}'
WAITING = (
    '<meta http-equiv="refresh" content="3"><p>Making the book. The first time, this takes a few minutes.'
)


async def make_book() -> str:
    """Return what make said."""
    make = await asyncio.create_subprocess_exec(
        "make", "book", cwd=CHECKOUT, stdout=asyncio.subprocess.PIPE, stderr=asyncio.subprocess.STDOUT
    )
    return (await make.communicate())[0].decode(errors="replace")


class Explorable(JupyterHandler):
    making: "asyncio.Task[str] | None" = None

    def get(self, name: str) -> None:
        if self.current_user is None:
            raise web.HTTPError(403)
        making = Explorable.making
        if making and not making.done():
            self.finish(PAGE.format(WAITING))
        elif (BOOK / "index.html").exists():
            self.redirect(f"{self.base_url}book/explore/{name}.html")
        elif making:
            Explorable.making = None  # Loading the page again tries again.
            self.finish(
                PAGE.format(f"<p>The book could not be made.<pre>{html.escape(making.result())}</pre>")
            )
        else:
            Explorable.making = asyncio.create_task(make_book())
            self.finish(PAGE.format(WAITING))


class Pages(JupyterHandler, web.StaticFileHandler):
    """The book's files, for the user who has Jupyter's token."""

    async def get(self, path: str, include_body: bool = True) -> None:
        if self.current_user is None:
            raise web.HTTPError(403)
        await web.StaticFileHandler.get(self, path, include_body)


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: ServerApp) -> None:
    files = {"path": str(BOOK), "default_filename": "index.html"}
    routes = [(r"explore/(\w+)\.md", Explorable, {}), (r"book/(.*)", Pages, files)]
    server.web_app.add_handlers(".*", [(server.base_url + path, *rest) for path, *rest in routes])
