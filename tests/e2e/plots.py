"""Reads the SVG plots of ffdn."""

import re
from xml.etree import ElementTree

SVG = "{http://www.w3.org/2000/svg}"


def labels_of(file):
    """All the text of a plot, which must be sound XML with every point on the page."""
    page = ElementTree.parse(file).getroot()
    width, height = float(page.get("width")), float(page.get("height"))
    points = [step.split() for path in page.iter(SVG + "path")
              for step in re.split("[ML]", path.get("d"))[1:]]
    points += [(text.get("x"), text.get("y")) for text in page.iter(SVG + "text")]
    assert all(0 <= float(x) <= width and 0 <= float(y) <= height for x, y in points)
    return {text.text for text in page.iter(SVG + "text")}
