"""Makes version-2.h5: ``python -m tests.io.project_files.make_version_2``.

Until format 2 is released, a new field is added here and the file is made again.
"""

from dataclasses import replace
from pathlib import Path

from beamstudio import Project, Requirement, Target, save_project
from tests.io.project_files.make_version_1 import every_field_project


def format_2_project():
    """Every field of format 1, and every field that format 2 adds."""
    old = every_field_project()
    turns = [[0, 0, 0], [180, 0, 0], [10, -20, 30]]
    data = old.design.solver_data
    design = replace(
        old.design,
        layout=replace(old.design.layout, orientations_deg=turns),
        element=replace(old.design.element, axis="-y", mounted_for=Target(5, 44)),
        port_power_w=0.25,
        region="hemisphere",
        main_lobe_elevation_deg=48.0,
        demands=replace(old.design.demands, sidelobe_db=-27.5),
        solver_data=replace(
            data,
            embedded=replace(data.embedded, gain_factor=0.5, frequency_hz=2.4e9),
            total_weights=[1, 0, 0.25 - 0.5j],
            port_names=("A[1,1]:1", "A[1,2]:1", "Süd"),
            orientations_deg=turns,
        ),
    )
    earlier, run = old.runs
    metrics = replace(
        run.metrics, gain_dbi=5.25, eirp_dbw=0.5, cross_polar_db=-31.0, excluded_level_db=-9.5
    )
    earlier = replace(earlier, id="0123456789ab")
    run = replace(run, design=design, metrics=metrics, superdirective=True, id="ba9876543210")
    missed = Requirement("the sidelobe level of -27.5 dB", -27.5, -24.0, 100.0, 12.0)
    run = replace(run, requirements=(missed,), one_cut=True)
    study = replace(old.studies[0], design=design, subjects=(run,), runs=(earlier,))
    return Project(design, (earlier, run), (study,), old.name)


if __name__ == "__main__":
    save_project(format_2_project(), Path(__file__).with_name("version-2.h5"))
