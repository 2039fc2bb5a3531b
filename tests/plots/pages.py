"""Reads back what a report holds."""

import base64
import json
from html.parser import HTMLParser

from riada.views.files import report_of


class Page(HTMLParser):
    """`texts` are by the last tag or id opened; `rows` are the cells of each table, by its id."""

    def __init__(self, result, caption=None):
        super().__init__()
        self.tags, self.texts, self.rows, self.text = [], {}, {}, ""
        self._open = self._table = None
        self._whole = {"td": [], "dt": [], "dd": [], "li": []}
        self._inside = set()
        self.feed(result if isinstance(result, str) else report_of(result, caption))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        self._open = dict(attributes).get("id", tag)
        if tag == "table":
            self._table = self.rows.setdefault(self._open, [])
        elif tag == "tr":
            self._table.append([])
        elif tag in self._whole:
            self._whole[tag].append("")
            self._inside.add(tag)

    def handle_endtag(self, tag):
        self._open = None
        if tag in self._inside:
            self._inside.remove(tag)
            text = self._whole[tag][-1] = " ".join(self._whole[tag][-1].split())
            if tag == "td" and text:
                self._table[-1].append(text)

    def handle_data(self, data):
        self.text += data
        self.texts.setdefault(self._open, []).append(data)
        for tag in self._inside:
            self._whole[tag][-1] += f" {data}"

    @property
    def facts(self):
        return dict(zip(self._whole["dt"], self._whole["dd"], strict=True))

    @property
    def items(self):
        return self._whole["li"]

    @property
    def request(self):
        """The attachment, or None."""
        links = [named["href"] for _, named in self.tags if "download" in named]
        return json.loads(base64.b64decode(links[0].partition(",")[2])) if links else None

    def numbers(self, table):
        return [
            [float(cell.strip("%").replace(",", "")) for both in row for cell in both.split(" to ")]
            for row in self.rows[table]
            if row
        ]
