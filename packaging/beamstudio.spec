# PyInstaller's recipe; bundle.py runs it in a clean environment.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_dynamic_libs, collect_submodules
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

sys.path.insert(0, SPECPATH)
from licences import write_licences

import beamstudio

package = Path(beamstudio.__file__).parent
build = Path(workpath).parent
icon = str(build / "beamstudio.png")
image = QImage(256, 256, QImage.Format.Format_ARGB32)
image.fill(0)
with QPainter(image) as painter:
    QSvgRenderer(str(package / "resources" / "icons" / "beamstudio.svg")).render(painter)
image.save(icon)

analysis = Analysis(
    [str(Path(SPECPATH) / "frozen_main.py")],
    datas=collect_data_files("beamstudio"),
    binaries=collect_dynamic_libs("finufft"),
    # Methods and commands are found at run time, and pyqtgraph computes Qt's names.
    hiddenimports=[*collect_submodules("beamstudio"), "PySide6.QtOpenGL", "PySide6.QtOpenGLWidgets"],
    hooksconfig={"matplotlib": {"backends": ["Agg", "SVG"]}},
    excludes=["tkinter", "readline", "setuptools", "PySide6.QtTest"],
)
# The workstation's OpenGL driver needs its own C++ runtime, not an older one from here.
analysis.binaries = [
    entry for entry in analysis.binaries if not entry[0].startswith(("libstdc++", "libgcc_s."))
]
write_licences(build / "THIRD-PARTY-LICENCES.txt", [source for _, source, _ in analysis.binaries])

archive = PYZ(analysis.pure)
common = {"exclude_binaries": True, "icon": None if sys.platform == "linux" else icon}
programs = [EXE(archive, analysis.scripts, name="beamstudio", **common)]
if sys.platform != "linux":
    programs.append(EXE(archive, analysis.scripts, name="Beam Studio", console=False, **common))
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="BeamStudio")
if sys.platform == "darwin":
    BUNDLE(folder, name="Beam Studio.app", icon=icon, version=beamstudio.__version__)
