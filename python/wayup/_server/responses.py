"""This turns a worker's reply into an HTTP response. A file has its name and notes in headers."""

from __future__ import annotations

import json
import re
from urllib.parse import quote

from fastapi import Response

from .work import Reply

#: Notes on a posed file go in a header, as far as they fit in this many characters each.
_LONGEST_NOTE, _MOST_NOTES = 300, 10


def response_for(reply: Reply) -> Response:
    headers = {}
    if reply.name:
        plain = re.sub(r"[^A-Za-z0-9._ -]", "_", reply.name)
        names = f"filename=\"{plain}\"; filename*=UTF-8''{quote(reply.name, safe='')}"
        notes = [note[:_LONGEST_NOTE] for note in reply.notes[:_MOST_NOTES]]
        headers = {
            "Content-Disposition": f"attachment; {names}",
            "Wayup-Notes": json.dumps(notes),
            "Wayup-Codes": json.dumps(reply.codes),
        }
    return Response(reply.content, headers=headers, media_type=reply.media_type)
