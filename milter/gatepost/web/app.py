"""Health, readiness and metrics."""

from collections.abc import Callable

from fastapi import FastAPI, HTTPException, Response
from fastapi.responses import JSONResponse
from prometheus_client import CONTENT_TYPE_LATEST

from gatepost import __version__
from gatepost.metrics import exposition


def create_app(hindrances: Callable[[], list[str]]) -> FastAPI:
    """`hindrances` names what now stops the service from taking mail."""
    # The interactive pages would load scripts from a third party.
    app = FastAPI(title="Gatepost", version=__version__, docs_url=None, redoc_url=None)

    @app.get("/healthz", summary="Whether the service is running")
    async def healthz() -> dict[str, str]:
        return {"status": "ok"}

    @app.get("/readyz", summary="Whether it can take mail", responses={503: {"description": "It cannot"}})
    def readyz() -> JSONResponse:
        if problems := hindrances():
            return JSONResponse({"status": "unavailable", "problems": problems}, 503)
        return JSONResponse({"status": "ready"})

    @app.get("/metrics", summary="Prometheus metrics", response_class=Response)
    def metrics() -> Response:
        return Response(exposition(), media_type=CONTENT_TYPE_LATEST)

    methods = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"]

    @app.api_route("/api/v1/{path:path}", methods=methods, include_in_schema=False)
    async def closed(path: str) -> None:
        raise HTTPException(401, "Authentication is required", {"WWW-Authenticate": "Bearer"})

    return app
