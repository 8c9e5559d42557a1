"""What `Result.explain` gives."""

import os
from pathlib import Path

from ..report.explaining.account import DamageAccount
from ..report.explanation import write_explanation


class Explanation:
    """How one node's life comes about. Get one from `Result.explain`.

    Attributes
    ----------
    node_id : int
        The solver's number.
    damage : float
        As in the field.
    cycles : dict of str to ndarray, shape (cycles,)
        Columns by name, the worst cycle first, with stresses in MPa. Their `damage` adds up to the node's.
    histories : dict of str to ndarray, shape (samples,)
        Columns by name: the local stress in MPa and the strain, on the critical plane and in the model's axes.

    Examples
    --------
    >>> model = ff.Model.from_arrays([[[250, 0, 0], [-250, 0, 0]]], stress_unit="MPa")
    >>> explanation = ff.analyze(model, "s460n").explain()
    >>> round(float(explanation.cycles["damage"].sum() / explanation.damage), 3)
    1.0
    """

    def __init__(self, account: DamageAccount) -> None:
        self.node_id: int = account.node["node_id"]
        self.damage: float = account.node["damage"]
        self.cycles = account.cycles
        self.histories = account.items[0].histories
        self._account = account

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write a page, the plots or the cycles.

        Parameters
        ----------
        path : str or path
            Its suffix says which: .html, .png or .csv.

        Examples
        --------
        >>> model = ff.Model.from_arrays([[[250, 0, 0], [-250, 0, 0]]], stress_unit="MPa")
        >>> ff.analyze(model, "s460n").explain().write("cycles.csv")
        """
        write_explanation(Path(path), self._account)
