"""The script that made version-1.h5. Every later release must open that file as it stands."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from beamstudio.io.project_file import save_project
from beamstudio.model.design import Design
from beamstudio.model.element import Element
from beamstudio.model.hardware_errors import HardwareErrors
from beamstudio.model.imported import PatternTable, SolverData
from beamstudio.model.layout import Layout
from beamstudio.model.metrics import Metrics
from beamstudio.model.project import Project
from beamstudio.model.run import Run
from beamstudio.model.specification import Demands, MaskSegment, Null, Shape
from beamstudio.model.study import Column, Curve, Figure, Study, Table
from beamstudio.model.target import Target


def every_field_design():
    positions = np.array([[0, 0, 0], [0.0625, -0.0, 0.01], [0.125, 0.1, 0]])
    layout = Layout(positions, ("A", "Süd", "=1+1"), [True, False, True], [1, 0, -0.5], False)
    field = np.arange(18).reshape(3, 2, 3) * (1 + 0.5j)
    embedded = PatternTable([45, 90], [0, 120, 240], field, -field, "ports.ffd")
    single = PatternTable([45, 90], [0, 120, 240], field[:1].real, 0 * field[:1], "one.csv", False)
    shape = Shape("table", -10, 15, 0.5, 12, (-10.0, 0.0, 15.0), (-3.0, 0.0, -6.5))
    return Design(
        layout=layout,
        frequency_hz=2.4e9,
        target=Target(30, 10, 250),
        region="sphere",
        count_mirror=True,
        main_lobe_deg=25,
        element=Element("dipole", "y", 0.45, 0.002, 75, 2),
        coupling="imported",
        demands=Demands((Null(100, 5, 4, -50),), (MaskSegment(40, 70, -25),), shape),
        errors=HardwareErrors(3, 0.5, 0.001, 0.02, 6, 0.25),
        element_pattern=single,
        solver_data=SolverData(positions, 2.4e9, embedded, single, np.eye(3) * 0.1j),
    )


def every_field_project():
    design = every_field_design()
    run = Run(
        name="Läufer 1",
        design=design,
        method="damping",
        settings={"cycles": 5, "target_db": -30.0, "step_deg": None, "ids": ("A", "B")},
        seed=7,
        weights=[1, 0, 0.25 - 0.5j],
        metrics=Metrics(
            -20.5, -19.5, -25.0, 10.0, 22.0, 11.0, 24.0, 0.1, 5.5, -1.0, -2.0, 1.8, 2, -9.0
        ),
        seconds=0.125,
        history=[-10, -20.5],
        bound_db=-21.0,
        started_from="an earlier run",
        warnings=("A warning.",),
        notes=("A note.", "Another."),
        details={"front": np.array([[1.0, 2.0]]), "order": np.array([2, 0, 1])},
        cancelled=True,
        version="0.1.0",
    )
    earlier = replace(run, name="Earlier", design=Design(design.layout), metrics=Metrics())
    columns = (
        Column("method", "Method", texts=("Damping", "Uniform"), keys=("damping", "uniform")),
        Column("count", "Nodes", "nodes", [2, np.nan], whole=True),
    )
    curve = Curve("Median", [1, 2], [-20, np.nan], "marked", [-21, -22], [-19, -18])
    study = Study(
        name="Sweep",
        kind="sweep",
        design=design,
        settings={"values": (1.0, 2.0)},
        seed=3,
        subjects=(run,),
        tables=(Table("Results", columns),),
        figures=(Figure("Level", "x", "dB", (curve,), ("a", "b"), True, -60.0, True),),
        runs=(earlier,),
        warnings=("Few trials.",),
        notes=("Stopped.",),
        finished=2,
        planned=4,
        seconds=1.5,
        cancelled=True,
        version="0.1.0",
    )
    return Project(design, (earlier, run), (study,), "Réseau 天线")


if __name__ == "__main__":
    save_project(every_field_project(), Path(__file__).with_name("version-1.h5"))
