"""Which methods rate a load: one for its histories, one for its spectra, or a pair where it has both."""

from dataclasses import dataclass, field
from itertools import product
from typing import Any

from .errors import InputError, listing
from .loading.plan import LoadPlan
from .materials.curve_pair import Standing, standing
from .materials.material import LIFE_CURVES
from .methods import AUTO, DEFAULT_METHOD, DEFAULT_SPECTRAL_METHOD, REGISTRY, SPECTRAL
from .methods.automatic import Chosen, chosen_for
from .methods.choice import Choice, choices_of
from .methods.measured_scatter import Features
from .methods.method import Setup
from .notes import Notes
from .procedures.procedure import Procedure
from .selection import Part, Selection
from .settings import Settings
from .spectral.criterion import Criterion
from .treatment import LINEAR, Treatment


@dataclass(eq=False)
class MethodRun:
    chosen: dict[Part, tuple[Chosen, ...]]
    """For the histories, for the spectra, or for both in this order."""
    notes: Notes = field(default_factory=Notes)
    setups: dict[Part, list[Setup]] = field(default_factory=dict)
    procedures: dict[Part, Procedure] = field(default_factory=dict)
    """For the histories, if there are any."""
    criteria: dict[Part, Criterion] = field(default_factory=dict)
    """For the spectra, if there are any."""
    treatments: dict[Part, Treatment] = field(default_factory=dict)
    features: Features | None = None
    """Of the load at the worst point, once that is known."""

    @property
    def label(self) -> str:
        """`auto` stays where it gives the materials different methods."""
        of_each_kind = zip(*map(self.labels_of, self.chosen), strict=True)
        return " + ".join(labels[0] if len(set(labels)) == 1 else AUTO for labels in of_each_kind)

    def labels_of(self, part: Part) -> list[str]:
        return [each.choice.label for each in self.chosen[part]]

    @property
    def labels(self) -> list[str]:
        """Of all that rate some part."""
        return list(dict.fromkeys(label for part in self.chosen for label in self.labels_of(part)))

    @property
    def reasons(self) -> list[str]:
        """What `auto` chose, and why."""
        return list(dict.fromkeys(each.reason for chosen in self.chosen.values() for each in chosen if each.reason))

    @property
    def gives_usage(self) -> bool:
        return any(procedure.gives_usage for procedure in self.procedures.values())

    @property
    def plasticity(self) -> list[str]:
        return [treatment.description for treatment in self.treatments.values()] or [LINEAR.description]

    @property
    def search(self) -> str:
        texts = [*(each.search for each in self.procedures.values()), *(each.search for each in self.criteria.values())]
        return "; ".join(dict.fromkeys(texts))

    def settled(self, part: Part, kind: str) -> dict[str, Any]:
        """The `options` or the `constants`. In a pair, each key starts with its method."""
        setups = self.setups[part]
        return {
            f"{setup.method.name} " * (len(setups) > 1) + key: value
            for setup in setups
            for key, value in getattr(setup, kind).items()
        }


def method_runs(
    choices: list[Choice] | None, plan: LoadPlan, selection: Selection, settings: Settings, notes: Notes
) -> list[MethodRun]:
    """None stands for `auto`."""
    if choices == []:
        return []
    kinds = []
    for is_spectral, events in ((False, plan.blocks), (True, plan.vibrations)):
        named = [each for each in choices or () if not each.is_automatic and each.is_spectral == is_spectral]
        if named and not events:
            raise _does_not_suit(named[0])
        own = [each for each in choices or () if each.is_automatic or each in named]
        if events and choices and not own:
            default = DEFAULT_SPECTRAL_METHOD if is_spectral else AUTO
            notes.assume(f"No method is named for the {'spectra' if is_spectral else 'histories'}, so it is {default}.")
        if events:
            kinds.append([(choice, is_spectral) for choice in own or choices_of(AUTO)])
    runs: dict[str, MethodRun] = {}
    for pair in product(*kinds):
        chosen = {
            part: tuple(chosen_for(choice, part.material, for_spectra=is_spectral) for choice, is_spectral in pair)
            for part in selection.parts
        }
        run = MethodRun(chosen)
        runs.setdefault(run.label, run)
    for run in runs.values():
        set_up_methods(run, settings)
        _check_settings(run, settings)
    return list(runs.values())


def set_up_methods(run: MethodRun, settings: Settings) -> None:
    degrees = settings.exhaustive_degrees and float(settings.exhaustive_degrees)
    for part, chosen in run.chosen.items():
        notes = Notes()
        run.setups[part] = [choice.set_up(material, notes, degrees) for choice, material, _ in chosen]
        for setup in run.setups[part]:
            if setup.method.name in SPECTRAL:
                run.criteria[part] = setup.criterion()
            else:
                run.procedures[part] = setup.procedure()
        # The default's reason says which curves it takes.
        if not (chosen[0].reason and chosen[0].choice.label == DEFAULT_METHOD):
            _warn_of_unused_curves(part, " + ".join(run.labels_of(part)), part in run.procedures, notes)
        run.notes.extend(notes)


def _warn_of_unused_curves(part: Part, label: str, has_histories: bool, notes: Notes) -> None:
    """Of the user's own; and of a built-in material's, if estimates take the place of them all."""
    material = part.material
    least = Standing.OWN if notes.curves_used else Standing.INHERITED
    if unused := [name for name in LIFE_CURVES if standing(material, name) >= least and name not in notes.curves_used]:
        remedy = f" {DEFAULT_METHOD} returns both curves of either kind." if has_histories else ""
        notes.warn(
            f"Not used: the {listing(unused)} of '{material.name}'. {label} does not read that, so its lives need not "
            f"agree with it.{remedy}"
        )


def _check_settings(run: MethodRun, settings: Settings) -> None:
    names = {each.choice.method.name for chosen in run.chosen.values() for each in chosen}
    if (settings.workers or settings.scheduler) and (own := names - {*REGISTRY}):
        raise InputError(f"workers do not know your own criterion {min(own)}", "Run it on threads.")
    if settings.screen_life and any(procedure.bound for procedure in run.procedures.values()):
        run.notes.assume(
            f"A node that a bound shows to last {settings.screen_life:g} {settings.unit} is marked as "
            "screened. Its life is that bound, and it has no plane."
        )
    elif settings.screen_life:
        run.notes.assume(f"There is no bound for {run.label}, so no node is screened.")
    if settings.target_life and any(procedure.valid_range for procedure in run.procedures.values()):
        cause = f"a safety factor would take {run.label} outside the loads that it is calibrated for"
        raise InputError(cause, "Leave out the target life, or calibrate without --interpolate.")


def _does_not_suit(choice: Choice) -> InputError:
    if choice.is_spectral:
        return InputError(
            f"{choice.label} rates spectra, and the load is a history",
            "Give --spectrum, or --sample-rate with the channels (load=ff.RandomLoad); or name another method.",
        )
    return InputError(f"{choice.label} rates histories, and the load is a spectrum", f"Name {' or '.join(SPECTRAL)}.")
