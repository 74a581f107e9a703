"""The parts of a Word file around its body: styles, lists, footnotes, pictures and bookmarks."""

from __future__ import annotations

import io
import itertools
from datetime import datetime
from typing import Any

import docx
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.oxml import serialize_part_xml
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import qn
from docx.oxml.shape import CT_Inline
from docx.parts.numbering import NumberingPart
from docx.shared import Mm

from reportgen import limits
from reportgen.archives import Archive, packed
from reportgen.errors import InputError
from reportgen.report.render.templating import shipped_source
from reportgen.report.render.word.elements import NAMESPACES, TWIPS_A_MILLIMETRE, field, setting

_LANGUAGES = {"en": "en-GB", "it": "it-IT", "de": "de-DE"}
_SEPARATORS = "".join(
    f'<w:footnote w:type="{kind}" w:id="{number}"><w:p><w:r><w:{kind}/></w:r></w:p></w:footnote>'
    for number, kind in ((-1, "separator"), (0, "continuationSeparator"))
)
_ITEM_PROPERTIES = (
    b'<ds:datastoreItem xmlns:ds="http://schemas.openxmlformats.org/officeDocument/2006/customXml" '
    b'ds:itemID="{6F1D2B5A-7C34-4E0B-9A57-52E0C1D3A9B4}"/>'
)
_STYLES_WITH_EFFECTS = "http://schemas.microsoft.com/office/2007/relationships/stylesWithEffects"
_BEYOND_WORDS_OWN = 10_000  # so that our numbers meet none in a course's headers and footers


class Package:
    """An empty document with the styles that a report needs: those of a course's `reference`, or else ours."""

    def __init__(self, reference: bytes | None, language: str) -> None:
        self._document: Any = _opened(reference) if reference else docx.Document()
        self._part = self._document.part
        self._clear(own=not reference)
        self._style_ids = self._add_styles(replace=not reference, language=language)
        if not reference:
            self._lay_out_page()
        self._numbers = itertools.count(_BEYOND_WORDS_OWN)
        self._bookmarks: dict[str, int] = {}
        self._footnotes: list[str] = []
        self._footnotes_part = Part(PackURI("/word/footnotes.xml"), CONTENT_TYPE.WML_FOOTNOTES, b"", self._part.package)

    @property
    def line(self) -> int:
        """The width of the text, in twips."""
        page = self._document.sections[-1]
        width = (page.page_width or Mm(210)) - (page.left_margin or Mm(25)) - (page.right_margin or Mm(25))
        return round(width / Mm(1) * TWIPS_A_MILLIMETRE)

    def style(self, name: str, kind: str = "pStyle") -> str:
        """The property that applies a style. Its name is the same in every language's Word, but its id is not."""
        return setting(kind, self._style_ids[name.casefold()])

    def paragraph(self, style: str, content: str, look: str = "") -> str:
        return f"<w:p><w:pPr>{self.style(style)}{look}</w:pPr>{content}</w:p>"

    def bookmark_name(self, anchor: str) -> str:
        """Word allows only 40 letters and digits, and hides those that begin with _."""
        return f"_Ref{self._bookmarks.setdefault(anchor, next(self._numbers))}"

    def bookmarked(self, anchor: str, content: str) -> str:
        if not anchor:
            return content
        name, number = self.bookmark_name(anchor), next(self._numbers)
        return f'<w:bookmarkStart w:id="{number}" w:name="{name}"/>{content}<w:bookmarkEnd w:id="{number}"/>'

    def link(self, url: str, in_footnote: bool) -> str:
        part = self._footnotes_part if in_footnote else self._part
        return str(part.relate_to(url, RELATIONSHIP_TYPE.HYPERLINK, is_external=True))

    def add_footnote(self, number: int, paragraph: str) -> None:
        self._footnotes.append(f'<w:footnote w:id="{number}">{paragraph}</w:footnote>')

    def picture(self, content: bytes, size: tuple[float, float], description: str) -> str:
        """A run with a PNG or a JPEG, whose `size` is in mm."""
        relation, image = self._part.get_or_add_image(io.BytesIO(content))
        inline = CT_Inline.new_pic_inline(next(self._numbers), relation, image.filename, Mm(size[0]), Mm(size[1]))
        inline.docPr.set("descr", "".join(filter(str.isprintable, description.replace("\u00a0", " "))))
        return f"<w:r><w:drawing>{inline.xml}</w:drawing></w:r>"

    def add_list(self, levels: str) -> int:
        """The number of a new list with these w:lvl elements. Word does the counting."""
        try:
            part: Any = self._part.part_related_by(RELATIONSHIP_TYPE.NUMBERING)
        except KeyError:
            name, empty = PackURI("/word/numbering.xml"), parse_xml(f"<w:numbering {NAMESPACES}/>")
            part = NumberingPart(name, CONTENT_TYPE.WML_NUMBERING, empty, self._part.package)
            self._part.relate_to(part, RELATIONSHIP_TYPE.NUMBERING)
        number, kind = next(self._numbers), setting("multiLevelType", "multilevel")
        abstract = parse_xml(f'<w:abstractNum {NAMESPACES} w:abstractNumId="{number}">{kind}{levels}</w:abstractNum>')
        part.element.insert_element_before(abstract, "w:num", "w:numIdMacAtCleanup")
        return int(part.element.add_num(number).numId)

    def saved(self, body: str, *, title: str, authors: str, custom_part: bytes | None) -> bytes:
        """The file. The same report always gives the same bytes."""
        self._document.element.body[0:0] = list(parse_xml(f"<w:body {NAMESPACES}>{body}</w:body>"))
        footnotes = parse_xml(f"<w:footnotes {NAMESPACES}>{_SEPARATORS}{''.join(self._footnotes)}</w:footnotes>")
        self._footnotes_part._blob = serialize_part_xml(footnotes)
        self._part.relate_to(self._footnotes_part, RELATIONSHIP_TYPE.FOOTNOTES)
        if custom_part:
            self._add_custom_part(custom_part)
        about = self._document.core_properties
        about.title, about.author = ("".join(filter(str.isprintable, text))[:255] for text in (title, authors))
        about.last_modified_by = about.comments = ""
        about.created = about.modified = datetime(1980, 1, 1)
        file = io.BytesIO()
        self._document.save(file)
        archive = Archive(file.getvalue())
        return packed({name: archive.read(name) for name in archive.members}, b"")

    def _new_part(self, pattern: str, kind: str, content: bytes) -> Any:
        return Part(self._part.package.next_partname(pattern), kind, content, self._part.package)

    def _add_custom_part(self, content: bytes) -> None:
        item = self._new_part("/customXml/item%d.xml", "application/xml", content)
        about = self._new_part("/customXml/itemProps%d.xml", CONTENT_TYPE.OFC_CUSTOM_XML_PROPERTIES, _ITEM_PROPERTIES)
        item.relate_to(about, RELATIONSHIP_TYPE.CUSTOM_XML_PROPS)
        self._part.relate_to(item, RELATIONSHIP_TYPE.CUSTOM_XML)

    def _clear(self, own: bool) -> None:
        """Drops the text and all that hangs on it: a course's reference may be an earlier report, with its sources."""
        self._document.element.body.clear_content()
        kinds = RELATIONSHIP_TYPE
        unwanted: tuple[str, ...] = (
            kinds.IMAGE,
            kinds.HYPERLINK,
            kinds.FOOTNOTES,
            kinds.COMMENTS,
            kinds.CUSTOM_XML,
            kinds.THUMBNAIL,
        )
        if own:  # python-docx's template has lists and a second set of styles that we do not use
            unwanted += (kinds.NUMBERING, _STYLES_WITH_EFFECTS)
        for relations in (self._part.rels, self._part.package.rels):
            for key in [key for key, relation in relations.items() if relation.reltype in unwanted]:
                del relations[key]

    def _add_styles(self, replace: bool, language: str) -> dict[str, str]:
        """Each style's id by its name."""
        styles = self._document.styles.element
        ours = parse_xml(shipped_source("word_styles.xml").replace("en-GB", _LANGUAGES[language]))
        if replace:
            styles[:] = [ours.find(qn("w:docDefaults"))]
        ids = {style.name_val.casefold(): style.styleId for style in styles.style_lst if style.name_val}
        new = [style for style in ours.style_lst if style.name_val.casefold() not in ids]
        renamed = {style.styleId: ids.get(style.name_val.casefold(), style.styleId) for style in ours.style_lst}
        for style in new:
            for link in style.xpath("w:basedOn | w:next"):
                link.set(qn("w:val"), renamed[link.get(qn("w:val"))])
            ids[style.name_val.casefold()] = style.styleId
            styles.append(style)
        return ids

    def _lay_out_page(self) -> None:
        """A4 with the PDF's margins, and page numbers."""
        page = self._document.sections[0]
        page.page_width, page.page_height = Mm(210), Mm(297)
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(23)
        number = self.paragraph("footer", field("PAGE", "1"))
        page.footer.is_linked_to_previous = False
        page.footer._element[:] = list(parse_xml(f"<w:body {NAMESPACES}>{number}</w:body>"))
        for mode in self._document.settings.element.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']"):
            mode.set(qn("w:val"), "15")  # else Word opens it as an old file


def _opened(reference: bytes) -> Any:
    try:
        archive = Archive(reference)
        if sum(map(archive.size, archive.members)) <= limits.UNPACKED_WORKBOOK_BYTES:
            return docx.Document(io.BytesIO(reference))
    except Exception:  # a damaged package raises almost anything
        pass
    raise InputError("this is not a Word file that can be read", "save it from Word or LibreOffice as .docx")
