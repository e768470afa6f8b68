"""The folders of one Outlook mailbox. Special ones are found by their well-known names, the same in every language."""

from gatepost.doors.cloud.answer import ApiError
from gatepost.doors.cloud.client import Api, segment
from gatepost.doors.microsoft.shapes import Folder, FolderList, pages
from gatepost.mailbox.provider import Place

FOLLOWED = {Place.INBOX: "inbox", Place.JUNK: "junkemail", Place.SENT: "sentitems"}
_PURGED = "recoverableitemsdeletions"  # where Shift+Delete puts mail, which keeps its id there
_PLACES = {name: place for place, name in FOLLOWED.items()} | {"deleteditems": Place.TRASH, _PURGED: Place.TRASH}


class Folders:
    def __init__(self, api: Api) -> None:
        self._api = api
        self._places: dict[str | None, Place] = {}

    def place(self, folder: str | None) -> Place:
        if not self._places:
            self._places = {found: place for name, place in _PLACES.items() if (found := self._well_known(name))}
        return self._places.get(folder, Place.OTHER)

    def forget(self) -> None:
        """A mailbox that is restored or migrated has new ids."""
        self._places = {}

    def made(self, path: str) -> str:
        folder = "msgfolderroot"
        for name in filter(None, map(str.strip, path.split("/"))):
            children = f"/mailFolders/{segment(folder)}/childFolders"
            folder = self._child(children, name) or self._new_child(children, name)
        return folder

    def _well_known(self, name: str) -> str | None:
        try:
            return self._api.get(Folder, f"/mailFolders/{name}", {"$select": "id"}).id
        except ApiError as error:
            if name == _PURGED and error.status in (403, 404) and not error.throttled:
                return None
            raise

    def _child(self, children: str, name: str) -> str | None:
        first = self._api.get(FolderList, children, {"$select": "displayName", "$top": 250})
        folders = (folder for page in pages(self._api, first) for folder in page.value)
        return next((folder.id for folder in folders if folder.display_name.lower() == name.lower()), None)

    def _new_child(self, children: str, name: str) -> str:
        try:
            return self._api.write(Folder, "POST", children, {"displayName": name}).id
        except ApiError as error:
            if error.status == 409 and (found := self._child(children, name)):
                return found
            raise
