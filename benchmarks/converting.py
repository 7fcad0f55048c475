"""Measure how the memory and time of `convert` grow with a catalogue, in one run."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.generate import write_folder
from benchmarks.measure import BIANMU, Cost, Row, cost, print_table


def convert_catalogue(folder: Path, records: int) -> Cost:
    """To a workbook with a report, which are the costliest outputs."""
    files, catalog = folder / f"files-{records}", folder / f"catalog-{records}"
    write_folder(files, records)
    cost(*BIANMU, "load", files, "-c", catalog)
    outputs = ("-o", folder / "out.xlsx", "--report", folder / "report.json")
    return cost(*BIANMU, "convert", "-c", catalog, "--to", "nlc-video", *outputs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=100_000)
    records = parser.parse_args().records
    with tempfile.TemporaryDirectory() as folder:
        small = convert_catalogue(Path(folder), records // 10)
        large = convert_catalogue(Path(folder), records)
    memory = f"{large.gigabytes:.2f} GB against {small.gigabytes:.2f} GB"
    time = f"{large.seconds:.0f} s against {small.seconds:.0f} s"
    measure = f"`convert` of {records:,} records, against {records // 10:,}"
    print_table(
        [
            Row(measure, memory, f"{large.gigabytes / small.gigabytes:.1f}× memory", "bounded"),
            Row("its time", time, f"{large.seconds / small.seconds:.1f}×", "about 10×"),
        ]
    )


if __name__ == "__main__":
    main()
