"""The kinds of element: one class to a file, with its pattern and its geometry."""

from beamstudio.model.element_kinds.cosine import Cosine
from beamstudio.model.element_kinds.dipole import Dipole
from beamstudio.model.element_kinds.from_file import ImportedElement
from beamstudio.model.element_kinds.isotropic import Isotropic
from beamstudio.model.element_kinds.kind import ElementKind
from beamstudio.model.element_kinds.short_dipole import ShortDipole

ELEMENT_KINDS: dict[str, type[ElementKind]] = {
    "isotropic": Isotropic,
    "short-dipole": ShortDipole,
    "dipole": Dipole,
    "cosine": Cosine,
    "imported": ImportedElement,
}
"""By the names that `Element.kind` takes. No other code tests those names."""
