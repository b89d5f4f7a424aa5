"""A button that takes an offer."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from beamstudio.document.offers import Offer
from beamstudio.gui.shell.live_synthesis import Synthesis
from beamstudio.gui.toolkit.widgets import NARROWEST


class OfferButton(QPushButton):
    """Hidden while it has no offer."""

    def __init__(self, synthesis: Synthesis, tip: str) -> None:
        super().__init__()
        self._offer: Offer | None = None
        self.setToolTip(tip)
        self.setMinimumWidth(NARROWEST)
        # It hides once clicked, which would pass the focus to a setting.
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.clicked.connect(lambda: self._offer and synthesis.take(self._offer))

    def show_offer(self, offer: Offer | None) -> None:
        self._offer = offer
        self.setText(offer.text if offer else "")
        self.setVisible(offer is not None)
