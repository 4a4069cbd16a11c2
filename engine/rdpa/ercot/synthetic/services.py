"""A made-up day's Ancillary Services: what each resource can provide, and what it carries."""

from datetime import date

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.ercot.synthetic.companions import SERVICE_DEMAND_MW
from rdpa.ercot.synthetic.fleet import Fleet
from rdpa.ercot.synthetic.market import Market, is_running

# In the order of the disclosure's columns.
AWARD_NAMES = {
    "nonspin": "NSPIN",
    "rrs_ffr": "RRSFFR",
    "rrs": "RRSPFR",
    "rrs_ufr": "RRSUFR",
    "ecrs": "ECRS",
    "regup": "REGUP",
    "regdn": "REGDN",
}
_ECRS_BEGAN = date(2023, 6, 10)
_DELIVERY_MINUTES = {"REGUP": 5, "REGDN": 5, "ECRS": 10, "NSPIN": 30}
_FFR_MW = 150


def capabilities(fleet: Fleet) -> dict[str, Floats]:
    """Returns them as ERCOT publishes them: in MW for RRS, and in MW a minute for the other services."""
    ramp = np.where(fleet.is_thermal | fleet.of("ESR", "CLR"), np.minimum(fleet.ramp, fleet.size / 20), 0)
    shares = {"REGUP": 0.4, "REGDN": 0.4, "ECRS": 0.5, "NSPIN": 0.4, "RRSPFR": 5}
    found = {service: ramp * share for service, share in shares.items()}
    found |= {"RRSFFR": fleet.size * fleet.of("ESR") / 5, "RRSUFR": fleet.size * fleet.of("LOAD") * 0.8}
    return {service: mw.round(2) for service, mw in found.items()}


def self_provided(fleet: Fleet) -> Floats:
    return ((fleet.size * 0.8).round(2) * ~fleet.of("CLR") / 2).round(2)


def responsibilities(market: Market) -> dict[str, Floats]:
    """Gives each unit one service, of the MW between its HASL and HSL. LASL is LSL, so none has Reg-Down."""
    held = (market.hsl - market.hasl).round(2) * (market.status != "OUT")
    in_turn = np.array(["RRS", "REGUP", "ECRS" if market.day >= _ECRS_BEGAN else "RRS", "NSRS"])
    service = np.where(market.status == "OFF", "NSRS", np.resize(in_turn, len(market.fleet.size)))
    return {name: held * (service == name) for name in in_turn.tolist()}


def made_up_awards(market: Market) -> dict[str, Floats]:
    """Meets each service's demand from the room that the merit order leaves, without regard to offers."""
    fleet = market.fleet
    able = {name: mw * _DELIVERY_MINUTES.get(name, 1) for name, mw in capabilities(fleet).items()}
    online = is_running(fleet, market.status) & (market.status != "ONRUC")
    relays = np.broadcast_to(self_provided(fleet) * fleet.of("LOAD"), online.shape)
    offline = _first_mw(
        able["NSPIN"] * (market.status == "OFF") * fleet.of("SCGT90"), SERVICE_DEMAND_MW["NSPIN"] / 2
    )
    awards = {"RRSUFR": relays}
    below = np.minimum(able["REGDN"], market.base_point - market.lsl) * online
    awards["REGDN"] = _first_mw(below, SERVICE_DEMAND_MW["REGDN"])
    wanted: dict[str, Floats | float] = {
        "REGUP": SERVICE_DEMAND_MW["REGUP"],
        "RRSFFR": _FFR_MW,
        "RRSPFR": SERVICE_DEMAND_MW["RRS"] - _FFR_MW - relays[0].sum(),
        "ECRS": SERVICE_DEMAND_MW["ECRS"],
        "NSPIN": SERVICE_DEMAND_MW["NSPIN"] - offline.sum(axis=1, keepdims=True),
    }
    room = (market.hsl - market.base_point) * online
    for service, mw in wanted.items():
        awards[service] = _first_mw(np.minimum(able[service], room), mw)
        room = room - awards[service]
    return awards | {"NSPIN": awards["NSPIN"] + offline}


def _first_mw(able: Floats, wanted: Floats | float) -> Floats:
    """Takes the MW that are wanted in each run from the resources in turn, in an order that mixes types."""
    order = np.random.default_rng(0).permutation(able.shape[1])
    offered = np.maximum(able[:, order], 0)
    taken: Floats = (wanted - offered.cumsum(axis=1) + offered).clip(0, offered)
    return taken[:, order.argsort()].round(2)
