"""A whole SCED as one linear program, which users can export and solve themselves."""

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.dispatch.model.formulation import Formulation
from rdpa.dispatch.model.segments import Segments
from rdpa.dispatch.pulp.model import LinearProgram, Names, PulpModel

_HALF_BLOCK_MW = 0.005
_NARROWEST_MW = 1e-7


def whole_sced(formulation: Formulation, mw: Floats) -> PulpModel:
    """Makes every segment a block at its mean price, with a narrow block centred on each dispatched MW.

    That block's mean is the curve's own price there, so the LP's duals are those of the sloped curves.
    """
    program = formulation.program
    blocks, rhs = _centred_blocks(program.segments, mw), program.perturbed_rhs
    linear = LinearProgram(program.low, blocks, program.matrix, rhs, program.equal, np.zeros(len(rhs)))
    names = Names(formulation.sced.label, formulation.variables.names(), formulation.rows.names())
    return PulpModel(linear, names)


def _centred_blocks(segments: Segments, mw: Floats) -> Segments:
    """Cuts each sloped segment on both sides of its variable's MW, or just beside an end that it rests on."""
    for side in (-1, 1):
        at = mw[segments.variable]
        half = np.minimum(at - segments.start, segments.end - at)
        cut = at + side * np.where(half > _NARROWEST_MW, half.clip(max=_HALF_BLOCK_MW), _HALF_BLOCK_MW)
        inside = np.minimum(cut - segments.start, segments.end - cut) > _NARROWEST_MW
        which = np.flatnonzero(segments.sloped & inside & (half > -_NARROWEST_MW))
        segments = segments.split(which, cut[which])
    return segments
