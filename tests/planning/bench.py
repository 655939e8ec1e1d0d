"""How the time to plan grows with the size of the map."""

import json
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import shapely
from towns import TARGET, TOWN, district, geojson, prisms, site_text, write_site

from flexreflector import town

# One whole command in a process of its own, so that its memory is its own.
RUN = """
import contextlib, io, json, resource, sys, time
from flexreflector.planning.cli import main
with contextlib.redirect_stdout(io.StringIO()) as printed:
    status = main(["plan", sys.argv[1], "--json"])
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
peak /= 1e6 if sys.platform == "darwin" else 1e3
found = {"stretches": 0, "walls": []} if status else json.loads(printed.getvalue())["buildings"]
print(time.process_time(), peak, found["stretches"], sum(bool(w["count"]) for w in found["walls"]))
"""


def measured(features, text, whole_map=None):
    with tempfile.TemporaryDirectory() as folder:
        path = write_site(Path(folder), features, text)
        if whole_map:
            path.with_name("town.geojson").write_text(whole_map, encoding="utf-8")
        # The shell keeps this process's own peak memory out of the child's count.
        done = subprocess.run(
            ["sh", "-c", '"$@"; true', "sh", sys.executable, "-c", RUN, path],
            capture_output=True,
            check=True,
        )
    return [float(word) for word in done.stdout.split()]


def districts():
    """A whole plan among 10 000 buildings (aim: under 3 × a campus of 45, and under 1 GB)."""
    text = site_text().replace("count = 2", "count = 4").replace("= 0.4", "= 0.5")
    square = shapely.union_all([shapely.Point(0, 0), TARGET, TOWN[1][0]]).convex_hull.buffer(5)
    outskirts = district(64, spacing=90, heights=(3, 5), keep_clear=square.buffer(60))
    dense = [*TOWN[:2], *district(10_100, keep_clear=square)]
    campus, mast = [*TOWN, *outskirts][:45], text.replace("height = 6", "height = 60")
    cases = {
        "campus": (campus, text),
        "dense district": (dense, text),
        "the same, with no answer": ([*dense, (shapely.box(79, -4, 81, -2), {})], text),
        "campus, from a 60 m mast": (campus, mast),
        "district, from that mast": (dense, mast),
    }
    baseline = None
    for name, (features, site) in cases.items():
        seconds, megabytes, stretches, designs = measured(features, site)
        baseline = seconds if features is campus else baseline
        print(
            f"  {name:28}{len(features):6} buildings {seconds:5.1f} s {seconds / baseline:4.1f} × "
            f"{megabytes:4.0f} MB {stretches:3.0f} stretches, {designs:.0f} designed"
        )


def _row(count, seconds, baseline, megabytes):
    return f"  {count:6} buildings {seconds:5.1f} s {seconds / baseline:4.1f} × {megabytes:4.0f} MB"


def any_facade():
    """Whole plans on any facade (aim: under a minute and 1 GB), beside one wall among 45."""
    text = site_text().replace("count = 2", "count = 4").replace("= 0.4", "= 0.6")
    streets = shapely.union_all(
        [shapely.Point(0, 0).buffer(8), TARGET.buffer(4), shapely.box(0, 8, 80, 16)]
    )
    baseline, *_ = measured(
        [*TOWN, *district(41, spacing=90, heights=(3, 5), keep_clear=streets.buffer(60))], text
    )
    for count in (1500, 15_000):
        features = district(count, seed=1, spacing=30, keep_clear=streets)
        seconds, megabytes, *_ = measured(features, f'{text}walls = "any"')
        print(_row(len(features), seconds, baseline, megabytes))


def tracing():
    """town.paths to 50 places (aim: under 20 s and 1 GB), and at ten times the buildings."""
    places = np.stack(np.meshgrid(np.linspace(71, 89, 10), np.linspace(-9, 4, 5), 1.5), axis=-1)
    clear, baseline = shapely.union(shapely.Point(0, 0).buffer(8), TARGET.buffer(4)), None
    for count in (150, 1500, 15_000):
        buildings, start = prisms(district(count, keep_clear=clear)), time.process_time()
        town.paths(buildings, (0, 0, 20), places, 0.086)
        seconds = time.process_time() - start
        tracemalloc.start()
        town.paths(buildings, (0, 0, 20), places, 0.086)
        megabytes, baseline = tracemalloc.get_traced_memory()[1] / 1e6, baseline or seconds
        tracemalloc.stop()
        print(_row(count, seconds, baseline, megabytes))


def large_map():
    """A whole plan from a large GeoJSON file, beside its middle alone."""
    collection = json.loads(geojson(TOWN))
    far = json.loads(geojson([(shapely.affinity.translate(s, 9000), t) for s, t in district(1000)]))
    baseline, *_ = measured(TOWN, site_text())
    text = json.dumps(collection | {"features": far["features"] * 550 + collection["features"]})
    seconds, megabytes, *_ = measured(TOWN, site_text(), text)
    print(f"  {len(text) / 1e6:.0f} MB of", _row(550_000, seconds, baseline, megabytes))


PARTS = [districts, any_facade, tracing, large_map]
