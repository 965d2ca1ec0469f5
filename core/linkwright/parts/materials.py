"""What is known of the materials that parts are made of."""

import re

# Usual handbook values in kg/m³, by the names and grades that stand for each family.
_DENSITIES = {
    r"stainless(?: steel)?|1\.4301|1\.440[14]|(?:aisi )?3(?:04|16)l?": 7950.0,
    r"cast iron|(?:en-)?gj[ls]\S*|чугун": 7200.0,
    r"(?<!stainless )steel|сталь|s(?:235|275|355)\w*|c45\w*|42crmo4|16mncr5|100cr6": 7850.0,
    r"alumin(?:i)?um(?! bronze)|(?:en )?aw-\d{4}|6061|6082|7075|алюминий": 2700.0,
    r"brass|cuzn\w+|латунь": 8500.0,
    r"bronze|cusn\w+|бронза": 8800.0,
    r"titanium|ti-?6al-?4v": 4450.0,
    r"pom|acetal": 1410.0,
    r"nylon|polyamide|pa ?66?": 1140.0,
    r"acrylic|pmma": 1190.0,
}
BUSH_MATERIALS = {
    "bronze": "CuSn8",
    "sintered": "Sintered bronze",
    "PTFE composite": "PTFE composite",
}
"""By the name of a joint's friction."""


def density_of(material: str | None) -> float | None:
    """In kg/m³; None unless the text names exactly one known family."""
    text = (material or "").casefold()
    found = [value for names, value in _DENSITIES.items() if re.search(rf"\b(?:{names})\b", text)]
    return found[0] if len(found) == 1 else None
