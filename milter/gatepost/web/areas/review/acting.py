"""Act on one message or on many."""

from typing import Annotated, Literal

from fastapi import APIRouter, Form, HTTPException, Response
from pydantic import BaseModel, Field

from gatepost.language import translate
from gatepost.review.actions import Act, Order, Result, carry_out
from gatepost.review.listing import Summary, summary_of
from gatepost.store.review.status import Status, set_status
from gatepost.web.access import Anyone, Viewer
from gatepost.web.areas.review.scope import scope_of, visible
from gatepost.web.pages import redirect
from gatepost.web.site import CurrentSite, Site

pages, api = APIRouter(), APIRouter()

_MOST = 500
_DONE = {
    Act.RELEASE: "Released: {count}.",
    Act.DELETE: "Deleted: {count}.",
    Act.SPAM: "Marked as spam: {count}.",
    Act.NOT_SPAM: "Marked as not spam: {count}.",
    Act.ALLOW: "Allowed: {names}. This counts for mail that is proven to be theirs.",
    Act.BLOCK: "Blocked: {names}.",
    Act.CONFIRM_ACCOUNT: "Confirmed the account ending {names}.",
}


class Options(BaseModel):
    teach: bool = Field(True, description="Whether the filter learns from it")
    recipient: str = Field("", description="Release or delete only this recipient's copy")
    account: str = Field("", description="The `key` of the account to confirm, if the message gives several")


class Bulk(Options):
    action: Act
    ids: list[str] = Field(min_length=1, max_length=_MOST)


class HeldBulk(Bulk):
    action: Literal[Act.RELEASE, Act.DELETE]


class Submitted(Options):
    """A row's own button sends `one`, as "ACTION ID", and the ticked boxes then do not count."""

    teach: bool = False  # a box that is not ticked is not sent
    action: Act | None = None
    ids: list[str] = Field([], max_length=_MOST)
    one: str = Field("", pattern=rf"^(({'|'.join(Act)}) \w+)?$")
    back: str = "/messages"


class Results(BaseModel):
    results: list[Result]


class Review(BaseModel):
    status: Status


@api.post("/messages/actions", tags=["messages"], summary="Act on several messages; each has its own result")
def act_on_many(viewer: Anyone, site: CurrentSite, bulk: Bulk) -> Results:
    return Results(results=_act(site, viewer, bulk.action, bulk, bulk.ids))


@api.post("/quarantine/actions", tags=["quarantine"], summary="Release or delete several messages")
def act_on_many_held(viewer: Anyone, site: CurrentSite, bulk: HeldBulk) -> Results:
    return act_on_many(viewer, site, bulk)


@api.put("/messages/{message_id}/status", tags=["messages"], summary="Set the review status, and teach nothing")
def review(viewer: Anyone, site: CurrentSite, message_id: str, review: Review) -> Summary:
    message, scope = visible(site, viewer, message_id), scope_of(viewer)
    set_status(site.database, message.id, message.received_at, review.status, scope.owner)
    site.audit(viewer, "message.status", message.id, status=review.status.value)
    return summary_of(visible(site, viewer, message_id), scope)


@api.post("/messages/{message_id}/actions/{action}", tags=["messages"], summary="Act on one message")
def act_on_one(
    viewer: Anyone, site: CurrentSite, message_id: str, action: Act, options: Options | None = None
) -> Result:
    visible(site, viewer, message_id)
    [result] = _act(site, viewer, action, options or Options(), [message_id])
    if not result.done:
        raise HTTPException(409, result.note)
    return result


@api.post("/quarantine/{message_id}/release", tags=["quarantine"], summary="Deliver a held message, once")
def release(viewer: Anyone, site: CurrentSite, message_id: str, options: Options | None = None) -> Result:
    return act_on_one(viewer, site, message_id, Act.RELEASE, options)


@api.delete("/quarantine/{message_id}", tags=["quarantine"], summary="Delete a held message for good")
def delete(viewer: Anyone, site: CurrentSite, message_id: str, teach: bool = True, recipient: str = "") -> Result:
    return act_on_one(viewer, site, message_id, Act.DELETE, Options(teach=teach, recipient=recipient))


@pages.post("/messages/actions")
def act_by_form(viewer: Anyone, site: CurrentSite, form: Annotated[Submitted, Form()]) -> Response:
    action, ids = (Act(form.one.split()[0]), form.one.split()[1:]) if form.one else (form.action, form.ids)
    if not (action and ids):
        return redirect(form.back, "Tick the messages first.", "warn")
    results = _act(site, viewer, action, form, ids)
    return redirect(form.back, *_notice(action, results, viewer.language))


@pages.post("/messages/{message_id}/status")
def review_by_form(viewer: Anyone, site: CurrentSite, message_id: str, form: Annotated[Review, Form()]) -> Response:
    return redirect(f"/messages/{review(viewer, site, message_id, form).id}", "The review status is saved.")


def _act(site: Site, viewer: Viewer, action: Act, options: Options, ids: list[str]) -> list[Result]:
    if action is Act.CONFIRM_ACCOUNT and not viewer.sees_all:
        raise HTTPException(403, "Only an analyst can confirm a bank account.")
    order, results = Order(action, options.teach, options.recipient, options.account), []
    for result in carry_out(site.config, site.database, scope_of(viewer), viewer.language, order, ids):
        if result.done or result.concerned:
            site.audit(viewer, f"message.{action}", result.id, concerned=result.concerned, taught=result.taught)
        results.append(result)
    return results


def _notice(action: Act, results: list[Result], language: str) -> tuple[str, str]:
    done = [each for each in results if each.done]
    names = list(dict.fromkeys(name for each in done for name in each.concerned))
    listed = ", ".join(names[:3]) + " …" * (len(names) > 3)
    parts = [translate(_DONE[action], language, count=len(done), names=listed)] if done else []
    if any(each.taught for each in done):
        parts.append(translate("The filter has learned from it.", language))
    if done and len(done) < len(results):
        parts.append(translate("Not done: {count}.", language, count=len(results) - len(done)))
    notes = dict.fromkeys(each.note for each in sorted(results, key=lambda each: each.done) if each.note)
    return " ".join([*parts, *notes]), "bad" if not done else "warn" if notes else "good"
