"""The JavaScript that draws Altair charts: Vega, Vega-Lite and vega-embed in one script."""

import gzip
import zlib
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

import altair as alt
from platformdirs import user_cache_path

from pareto_wsn.errors import InputError
from pareto_wsn.files.atomic_writing import write_atomically

VEGA_LITE = "_".join(alt.SCHEMA_VERSION.split(".")[:2])


@cache
def vega_bundle() -> str:
    return cached_bundle(user_cache_path("pareto-wsn"))


def cached_bundle(folder: Path) -> str:
    """Building the script takes seconds, so `folder` keeps it. Gzip's checksum reveals a damaged copy."""
    kept = folder / f"vega-{version('vl-convert-python')}-{VEGA_LITE}.js.gz"
    with suppress(OSError, EOFError, zlib.error):
        if script := gzip.decompress(kept.read_bytes()).decode():
            return script

    import vl_convert

    script = vl_convert.javascript_bundle(vl_version=VEGA_LITE)  # type: ignore[call-arg]
    with suppress(InputError):  # a read-only home only makes the next page slower
        write_atomically(kept, gzip.compress(script.encode()))
    return script
