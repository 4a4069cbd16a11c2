"""Many SCED runs as ERCOT's small reports and a user's tables tell of them, with no resources or offers."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from rdpa.case.model import Table
from rdpa.common.arrays import Flags, Floats, Indices, Labels, flags_at, numbers_between
from rdpa.common.errors import SourceLocation
from rdpa.common.fields import DEPLOYMENT_FIELDS


@dataclass(frozen=True, eq=False)
class PublishedRuns:
    """Columns with a row for each run, in time order. A figure that is NaN or left out is unknown, not 0."""

    times: Floats  # in POSIX seconds
    # ERCOT's figures, by the keys of `PUBLISHED_FIELDS`. One by service has a key for each, as in `mcpc.rrs`.
    figures: Mapping[str, Floats]
    # By the keys of `CASE_FIELDS`, such as `eea_level` and `reserves.rtolcap`.
    fields: Mapping[str, Floats] = field(default_factory=dict)
    inputs: Mapping[str, Labels] = field(default_factory=dict)  # case-wide, as text; '' where not given
    # Each run's deployments, as its case would hold them, one run after another. Where ERCOT's report lacks
    # the MW of a kind that no user's table lists, the run has a `published` row of that kind with no `mw`.
    deployments: Table = field(default_factory=lambda: Table(DEPLOYMENT_FIELDS))
    deployment_runs: Indices = field(default_factory=lambda: np.zeros(0, dtype=np.intp))  # each row's run
    listed_kinds: frozenset[str] = frozenset()  # what the user's deployments give on any day, as for a Case
    # The runs in which a user's table gives some resource a key of `RESOURCE_FIELDS`, or an `inputs.NAME`.
    resource_facts: Mapping[str, Flags] = field(default_factory=dict)
    # Where each text is first given, for a refusal: by `kind`, `plan` or an input's name, and then the text.
    places: Mapping[tuple[str, str], SourceLocation] = field(default_factory=dict)
    published_kinds: frozenset[str] = frozenset()  # of deployment, whose MW ERCOT's report has a column for

    def __len__(self) -> int:
        return len(self.times)

    def figure(self, name: str) -> Floats:
        """Returns one of ERCOT's figures by run, with NaN where it is not given."""
        return self.figures[name] if name in self.figures else np.full(len(self), np.nan)

    def has_figure(self, name: str) -> Flags:
        return np.asarray(~np.isnan(self.figure(name)))

    def case_field(self, name: str) -> Floats:
        """Returns one of the `fields` by run, with NaN where it is not given."""
        return self.fields[name] if name in self.fields else np.full(len(self), np.nan)

    def having(self, deployments: Flags) -> Flags:
        """Turns flags for the deployments into flags for the runs that have one of them."""
        is_flagged = np.broadcast_to(np.ravel(deployments), self.deployments.size)
        return flags_at(self.deployment_runs[is_flagged], len(self))

    def take(self, runs: Indices) -> "PublishedRuns":
        """Returns those runs, in that order. A run may be taken more than once."""
        run_of_row = self.deployment_runs
        owners, rows = numbers_between(run_of_row.searchsorted(runs), run_of_row.searchsorted(runs, "right"))
        return replace(
            self,
            times=self.times[runs],
            figures={name: column[runs] for name, column in self.figures.items()},
            fields={name: column[runs] for name, column in self.fields.items()},
            inputs={name: texts.take(runs) for name, texts in self.inputs.items()},
            deployments=self.deployments.take(rows),
            deployment_runs=owners,
            resource_facts={name: flags[runs] for name, flags in self.resource_facts.items()},
        )
