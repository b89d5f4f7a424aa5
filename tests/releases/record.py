"""Record what the installed release gives: ``python -m tests.releases.record``.

Run it on a release only. The recording is what every later version is held to.
"""

import json
import lzma
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory

import beamstudio as bs
from tests.releases.designs import designs, exports_of, methods_for


def recording_of(name, design):
    runs = {
        method: bs.synthesize(design, method, settings, seed=3)
        for method, settings in methods_for(name).items()
    }
    with TemporaryDirectory() as folder:
        exports = exports_of(runs["taper"], folder)
    results = {
        method: {
            "weights": run.weights.view(float).tolist(),
            "metrics": asdict(run.metrics),
            "bound_db": run.bound_db,
        }
        for method, run in runs.items()
    }
    return {"runs": results, "exports": exports}


if __name__ == "__main__":
    recording = {name: recording_of(name, design) for name, design in designs().items()}
    path = Path(__file__).with_name(f"{bs.__version__}.json.xz")
    path.write_bytes(lzma.compress(json.dumps(recording).encode()))
