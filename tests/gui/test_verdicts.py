"""What is said of a result, and what is offered when there is none."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt

from beamstudio import Design, Layout, Project, Target, example, synthesize
from beamstudio.gui.features.array_panel import ArrayPanel
from beamstudio.gui.features.method.method_panel import MethodPanel
from beamstudio.gui.features.runs.run_figures import RunFigures
from beamstudio.gui.features.runs.runs_model import KEYS
from beamstudio.gui.features.runs.runs_table import RunsTable
from beamstudio.gui.features.status_bar import Status
from beamstudio.gui.toolkit.theme import colours
from tests.gui.driving import choose_method, click, click_tab, enter, run_method, settle, type_level


def colour(label):
    return label.palette().windowText().color().name()


def cell(bench, key, role=Qt.ItemDataRole.DisplayRole):
    model = bench.part(RunsTable).model()
    return model.index(model.rowCount() - 1, KEYS.index(key)).data(role)


def verdict_colours(bench):
    return {
        colour(bench.part(MethodPanel).result.verdict),
        colour(bench.part(Status).verdict),
        cell(bench, "margin_db", Qt.ItemDataRole.ForegroundRole).color().name(),
    }


def test_the_headline_leads_everywhere_and_says_that_it_is_for_one_cut(bench):
    metrics, card = run_method(bench, "optimal").metrics, bench.part(MethodPanel).result
    level, outside = f"{metrics.peak_sidelobe_db:.2f} dB", f"{metrics.excluded_level_db:.2f} dB"
    names = ["Peak sidelobe, one cut", "Off this cut", "Gain", "Beamwidth"]
    assert [label.text() for label in card.figures.labels.values()][:4] == names
    assert (
        bench.part(Status).figures.text().startswith(f"{names[0]} {level}    {names[1]} {outside}")
    )
    assert [cell(bench, key) for key in KEYS[1:3]] == [f"{level}, one cut", outside]
    assert card.verdict.text() == "No specification"
    assert verdict_colours(bench) == {colours().muted}


def test_only_a_specification_that_is_met_and_still_stands_is_green(bench):
    bench.synthesis.set_live(False)
    card = bench.part(MethodPanel).result
    type_level(bench, "-20")
    missed = run_method(bench, "uniform")
    assert card.verdict.text().startswith(f"Missed by {-missed.margin_db:.2f} dB at azimuth")
    assert verdict_colours(bench) == {colours().danger}
    run_method(bench, "optimal")
    assert verdict_colours(bench) == {colours().good}
    panel = bench.part(ArrayPanel)
    for form, name, text, words in (
        (panel.level, "sidelobe_db", "-30", "another specification"),
        (panel.region, "region", "sphere", "another region"),
        (panel.carrier, "frequency_hz", "310 MHz", "another frequency"),
        (panel.element, "kind", "dipole", "other antennas"),
    ):
        enter(form, name, text)
        assert card.state.text() == f"Made for {words}."
        assert verdict_colours(bench) == {colours().muted}
        bench.document.undo()
        assert verdict_colours(bench) == {colours().good}


def test_a_live_preview_is_not_green_while_it_lags_behind_the_level(bench):
    card = choose_method(bench, "uniform").result
    type_level(bench, "-3")
    assert colour(card.verdict) == colours().good
    enter(bench.part(ArrayPanel).level, "sidelobe_db", "-30")
    assert colour(card.verdict) == colours().muted


def test_fragility_is_the_rise_of_the_peak_sidelobe(bench, monkeypatch):
    monkeypatch.setattr("beamstudio.studies.tolerance.level_under_errors", lambda *_: -25.0)
    bench.document.reset(Project(example("line20")))
    choose_method(bench, "taper")
    type_level(bench, "-45")
    run = run_method(bench, "taper")
    assert run.metrics.outside_level_db > -25 and RunFigures.of(bench).is_fragile(run)


@pytest.mark.parametrize("live", [True, False])
def test_a_refusal_offers_the_best_level_as_one_step(bench, live):
    document, panel = bench.document, bench.part(MethodPanel)
    bench.synthesis.set_live(live)
    document.reset(Project(replace(example("line20"), main_lobe_deg=14)))
    type_level(bench, "-60")
    if not live:
        click(panel.run_button)
        settle(bench)
    refused = document.project
    assert panel.result.offer.isVisible() and panel.result.failure.isVisible()
    click(panel.result.offer)
    settle(bench)
    assert document.project.run().met and not panel.result.offer.isVisible()
    assert -60 < document.design.demands.sidelobe_db == document.current.settings["sidelobe_db"]
    assert bench.synthesis.settings == {}
    document.undo()
    assert document.project is refused


def test_an_offer_is_withdrawn_by_the_next_edit(bench):
    bench.document.reset(Project(replace(example("line20"), main_lobe_deg=14)))
    type_level(bench, "-60")
    assert bench.synthesis.offer is not None
    enter(bench.part(ArrayPanel).target, "azimuth_deg", "5")
    assert not bench.part(MethodPanel).result.offer.isVisible()


def test_a_surveyed_field_is_offered_the_ground(bench):
    card, document = choose_method(bench, "uniform").result, bench.document
    assert not card.ground.isVisible()
    places = np.random.default_rng(0).uniform(-1, 1, (20, 3)) * [8, 8, 0.08]
    document.reset(Project(Design(Layout(places), target=Target(0, 60))))
    settle(bench)
    assert card.ground.isVisible()
    click(card.ground)
    settle(bench)
    assert document.project.run().design.region == "hemisphere" and not card.ground.isVisible()
    assert len(document.history.done) == 1


@pytest.mark.parametrize("live", [True, False])
def test_the_target_that_given_finds_is_adopted_and_can_be_undone(bench, live):
    document, design = bench.document, example("wsn64")
    weights = synthesize(replace(design, target=Target(40)), "uniform").weights
    bench.synthesis.set_live(live)
    panel = choose_method(bench, "given")
    document.reset(Project(replace(design, layout=replace(design.layout, weights=weights))))
    if not live:
        click(panel.run_button)
    settle(bench)
    assert document.design.target.azimuth_deg == pytest.approx(40, abs=0.01)
    assert not bench.synthesis.changes and len(document.history.done) == 1
    document.undo()
    settle(bench)
    assert document.design.target == Target() and document.history.undone


def test_tolerance_is_green_only_if_built_arrays_meet_a_real_level(bench):
    bench.synthesis.set_live(False)
    run_method(bench, "optimal")
    page = click_tab(bench.pages, "Tolerance").content
    enter(page.settings, "trials", "100")
    enter(page.settings, "level", "sidelobe")
    settle(bench)
    assert page.headline.text().startswith("Errors typically raise the peak sidelobe by")
    assert colour(page.headline) == colours().text
    type_level(bench, "-28")
    assert page.headline.text().startswith("Missed") and colour(page.headline) == colours().danger
    enter(page.settings, "wanted_db", "-12")
    settle(bench)
    assert page.headline.text().startswith("Met") and colour(page.headline) == colours().good
