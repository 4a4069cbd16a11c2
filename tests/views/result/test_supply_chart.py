import numpy as np
import pytest

import rdpa
from rdpa.analysis.explain.explanation import runs_of
from rdpa.views.result.supply_chart import supply_curve
from support.fleet import fleet_case


def test_the_supply_curve_meets_gtbd_at_lambda():
    clr = {
        "name": "CLR",
        "kind": "clr",
        "hsl": 400,
        "lsl": 100,
        "output": 400,
        "offer": [[100, 90], [400, 60]],
    }
    case = fleet_case(clr, deployments=[{"kind": "load_resource", "mw": 700}])
    for run in runs_of(rdpa.run(case)).values():
        mw, price = supply_curve(run)
        assert mw[0] == -400
        assert np.interp(run.sced.gtbd, mw, price) == pytest.approx(run.system_lambda)


def test_it_does_so_with_congestion_and_services_too():
    for run in runs_of(rdpa.run("example:grid")).values():
        assert np.interp(run.sced.gtbd, *supply_curve(run)) == pytest.approx(run.system_lambda, abs=0.005)
