"""The style sheet, the script, the icon and the typeface."""

from importlib.resources import files
from pathlib import Path

from aiohttp import web

routes = web.RouteTableDef()


@routes.get("/static/{name:gridbill.css|clerk.css|refresh.js|icon.svg}")
async def static(request: web.Request) -> web.FileResponse:
    path = Path(__file__).parents[1] / "static" / request.match_info["name"]
    return web.FileResponse(path, headers={"Cache-Control": "no-cache"})


@routes.get("/static/{weight:Regular|Semibold}.ttf")
async def font(request: web.Request) -> web.FileResponse:
    """The documents' typeface."""
    path = files("font_source_sans_pro") / "files" / f"SourceSansPro-{request.match_info['weight']}.ttf"
    return web.FileResponse(str(path), headers={"Cache-Control": "max-age=604800", "Content-Type": "font/ttf"})
