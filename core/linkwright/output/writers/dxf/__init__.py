"""Sheets and parts as DXF. The modules here import ezdxf, so they are loaded only to write."""

from collections.abc import Sequence

from linkwright.errors import LinkwrightError, unknown
from linkwright.output.drawing import CutFile
from linkwright.output.sheet import Sheet

DXF_VERSIONS = ("R2010", "R12")
_OLDEST_EZDXF = (1, 1)


def sheets_as_dxf(sheets: Sequence[Sheet], version: str = "R2010") -> bytes:
    check_dxf(version)
    from linkwright.output.writers.dxf.sheets import sheets_document

    return sheets_document(sheets, version)


def part_as_dxf(part: CutFile, version: str = "R2010", sizes: str = "nominal") -> bytes:
    check_dxf(version)
    from linkwright.output.writers.dxf.parts import part_document

    return part_document(part, version, sizes)


def check_dxf(version: str) -> None:
    """Refuses, before any long work, a file that could not be written."""
    if version not in DXF_VERSIONS:
        raise unknown("DXF version", version, DXF_VERSIONS)
    advice = (
        "Install it with 'python -m pip install --upgrade ezdxf', using the Python that runs "
        "Linkwright (on Debian, add --user --break-system-packages); in FreeCAD, the Addon "
        "Manager can install it with the workbench"
    )
    try:
        import ezdxf
    except ImportError as error:
        raise LinkwrightError(f"writing DXF needs the Python package ezdxf. {advice}") from error
    if ezdxf.version[:2] < _OLDEST_EZDXF:
        raise LinkwrightError(
            f"writing DXF needs ezdxf 1.1 or later, and this is {ezdxf.__version__}. {advice}"
        )
