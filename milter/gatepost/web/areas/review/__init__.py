"""The dashboard, the lists of judged and held mail, and each message."""

from fastapi import APIRouter

from gatepost.web.areas.review import acting, dashboard, lists, message

pages, api = APIRouter(), APIRouter()
for _part in (dashboard, lists, acting, message):
    pages.include_router(_part.pages)
    api.include_router(_part.api)
