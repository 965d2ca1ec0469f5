"""The verdict comes before the bands, and those before the samples."""

from dataclasses import replace

import numpy as np

from linkwright import Limit, analyse_tolerance
from support.linkages import four_bar
from support.loops import hexapod
from support.machines import report_of


def test_a_caller_hears_the_verdict_then_the_bands():
    heard = []
    model = four_bar(40, 120, 80, 100, tolerance=0.1)
    whole = analyse_tolerance(model, steps=8, samples=50, interim=heard.append)
    assert [(each.stage, each.verdict, each.samples) for each in (*heard, whole)] == [
        ("verdict", "guaranteed", 0),
        ("bands", "guaranteed", 0),
        ("samples", "guaranteed", 50),
    ]
    early, late = (each.outputs["rocker.angle"] for each in (heard[1], whole))
    np.testing.assert_array_equal(early.worst_case, late.worst_case)
    assert not heard[0].outputs and np.isnan(early.sigma).all() and (late.sigma > 0).all()
    assert {report_of(each).status for each in heard} == {"good"}


def test_the_verdict_alone_does_not_vouch_for_a_limit():
    model = four_bar(40, 120, 80, 100, tolerance=0.1)
    model = replace(model, limits={"rocker.angle": Limit(-0.001, 0.001, about_nominal=True)})
    report = report_of(analyse_tolerance(model, verdict_only=True))
    assert (report.status, report.data["verdict"]) == ("doubtful", "guaranteed")
    assert report.headline.startswith("Limits not checked")


def test_the_search_over_several_travels_can_be_stopped_all_along():
    heard = []
    analyse_tolerance(
        hexapod(2),
        outputs=["T.x"],
        at=[0, 10],
        samples=20,
        progress=lambda *pair: heard.append(pair),
    )
    shares = [share for share, _ in heard]
    assert shares == sorted(shares) and shares[-1] <= 1
    assert sum("over the drives' travels" in doing for _, doing in heard) > 10
