"""A rolling eccentric is not green while only some of its diameters have tolerances."""

from dataclasses import replace

from linkwright import Dimension, RollingEccentric, analyse_rolling
from support.machines import drawing_of, report_of

EXACT = RollingEccentric("test", Dimension(100), Dimension(5), bodies=12, gap=0.5)


def test_sizes_without_a_tolerance_are_named():
    some = replace(EXACT, outer_diameter_tolerance="+0.05/+0.02")
    report = report_of(analyse_rolling(some, samples=10))
    assert report.status == "doubtful"
    assert "without a tolerance on the inner raceway and the bodies" in report.headline
    every = replace(some, inner_diameter_tolerance="±0", body_diameter_tolerance="0/-0.005")
    assert report_of(analyse_rolling(every, samples=10)).status == "good"


def test_exact_sizes_are_said_to_be_unchecked_on_the_sheet_too():
    result = analyse_rolling(EXACT)
    caveat = report_of(result).caveats[0]
    assert "manufacturing errors" in caveat and caveat in drawing_of(result.model).verdict
