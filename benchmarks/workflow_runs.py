"""Benchmarks of the workflow on two cores, beside the last release."""

import re
import shlex
import shutil
import subprocess
import time
from collections import Counter
from pathlib import Path

from bench import OURS, Bench, Command, Timing, agree, row, table
from single_runs import sumtrees
from studies import study

LARGE, MILLION, FEW = "bootstrap 10000 2000", "bootstrap 1000000 100", "bootstrap 1000 10"
TINY = "bootstrap 10 10"  # shows what Snakemake itself costs
SMALL_STUDY, STUDY, HUGE_STUDY = 400, 4_000, 40_000
PER_CHUNK = {"weigh", "nominate_majority_plus", "nominate_frequency_difference", "verify", "survey"}
FINISHED = r"Finished jobid: \d+ \(Rule: (\w+)\)"


def _workflow(*config: str, program: Path = OURS, cores: int = 2) -> Command:
    return [program, "workflow", "--cores", str(cores), "--config", *config]


def _genes(folder: Path | str, program: Path = OURS) -> Command:
    return _workflow(f"datasets={folder}/{{name}}.nwk", program=program)


def _same_trees(one: Path, other: Path, what: str) -> None:
    """Two folders have the same Newick files, with their supports and lengths."""
    first, second = ({path.name: path.read_bytes() for path in folder.glob("*.nwk")} for folder in (one, other))
    agree(bool(first) and first == second, what)


def _jobs(terminal: str) -> Counter[str]:
    return Counter(rule for rule in re.findall(FINISHED, terminal) if rule != "all")


def _cells(run: Timing) -> list[object]:
    return [run, _jobs((run.folder / "stderr").read_text()).total() or ""]


def workflow(bench: Bench) -> None:
    trees = bench.trees(LARGE)
    config = f"trees={trees}", "name=set"
    direct: Command = [OURS, "compare", trees, "-o", "results/set", "--threads", "2"]
    flows = _workflow(*config), _workflow(*config, cores=1), _workflow(*config, program=bench.release)
    ours, *others, tiny = bench.race(*flows, direct, _workflow(f"trees={bench.trees(TINY)}"))
    table(f"All six methods and the report, on {LARGE}", "run", "time and peak", "jobs", "the workflow takes")
    row(["the workflow", *_cells(ours), ""])
    for name, run in zip(("on one core", "the release's workflow", "`compare --threads 2`"), others, strict=True):
        _same_trees(ours.folder / "results/set", run.folder / "results/set", f"{name} on {LARGE}")
        row([name, *_cells(run), f"{ours.seconds / run.seconds:.2f}× as long"])
    row([f"the workflow on {TINY}", *_cells(tiny), f"{ours.seconds / tiny.seconds:.2f}× as long"])
    beyond = ours.seconds - tiny.seconds
    row(["the first less the last", f"{beyond:.2f} s", "", f"{beyond / others[-1].seconds:.2f}× `compare`; target 3×"])


def million(bench: Bench) -> None:
    table("A million trees, all six methods", "input", "the release", "now", "times its speed")
    repeated = bench.folder() / "repeated.nwk"  # k grows, and the distinct clusters stay the same
    with repeated.open("wb") as file:
        file.writelines([bench.trees(FEW).read_bytes()] * 1000)
    for description, path in {MILLION: bench.trees(MILLION), f"{FEW}, 1,000 times over": repeated}.items():
        theirs, ours = bench.race(*(_workflow(f"trees={path}", program=p) for p in (bench.release, OURS)), repeats=1)
        _same_trees(theirs.folder / "results", ours.folder / "results", description)
        row([description, theirs, ours, f"{theirs.seconds / ours.seconds:.2f}×"])


def serial(bench: Bench) -> None:
    """On one core jobs run in turn, so the time from one's end to the next is that job's."""
    table(
        "The serial share",
        "input",
        "chunks",
        "one core",
        "merges",
        "all serial work (target 15% in the last row)",
        "bound on 8 cores",
        "on 64",
    )
    for description, chunk_size in ((LARGE, 1250), (LARGE, 157), (MILLION, 125_000)):
        spent: Counter[str] = Counter()
        command = _workflow(f"trees={bench.trees(description)}", f"chunk_size={chunk_size}", cores=1)
        last, chunks = time.perf_counter_ns(), 0
        with subprocess.Popen(command, cwd=bench.folder(), stderr=subprocess.PIPE, text=True) as process:
            for line in process.stderr or ():
                if finished := re.search(FINISHED, line):
                    spent[finished[1]] += time.perf_counter_ns() - last
                    last, chunks = time.perf_counter_ns(), chunks + (finished[1] == "weigh")
        if process.returncode:
            raise SystemExit(f"the workflow failed on {description}")
        total = spent.total()
        merges = sum(spent[rule] for rule in spent if rule.startswith("merge")) / total
        share = sum(spent[rule] for rule in spent if rule not in PER_CHUNK) / total
        bounds = (f"{1 / (share + (1 - share) / min(cores, chunks)):.1f}×" for cores in (8, 64))
        row([description, chunks, f"{total / 1e9:.0f} s", f"{merges:.1%}", f"{share:.1%}", *bounds])


def datasets(bench: Bench) -> None:
    genes = study(bench.inputs, SMALL_STUDY)
    each = f"find {shlex.quote(str(genes))} -type f -print0 | xargs -0 -P 2 -n 1 {shlex.join(sumtrees('')[:-1])}"
    ours = _beside_the_release(bench, SMALL_STUDY)
    (theirs,) = bench.race(["sh", "-c", each], repeats=1)
    row(["SumTrees per file, one method", theirs, "", f"{theirs.seconds / ours.seconds:.1f}× as fast"])


def release_study(bench: Bench) -> None:
    _beside_the_release(bench, STUDY)


def _beside_the_release(bench: Bench, count: int) -> Timing:
    genes = study(bench.inputs, count)
    (theirs,), (ours,) = bench.race(_genes(genes, bench.release), repeats=1), bench.race(_genes(genes))
    _same_trees(theirs.folder / "results", ours.folder / "results", f"{count} datasets")
    table(f"{count:,} datasets of 100 trees on 50 taxa", "run", "time and peak", "jobs", "the workflow is")
    row(["the workflow", *_cells(ours), ""])
    row(["the release's workflow", *_cells(theirs), f"{theirs.seconds / ours.seconds:.1f}× as fast"])
    return ours


def reruns(bench: Bench) -> None:
    """One study as it grows. Each row is one run in the same folder."""
    folder = bench.folder()
    shutil.copytree(study(bench.inputs, STUDY), folder / "in")
    other = (folder / "in/g00000.nwk").read_bytes()
    table(f"Reruns of {STUDY:,} datasets", "change", "time and peak", "jobs", "datasets rewritten")
    for change, gene in (("from nothing", ""), ("none", ""), ("a gene edited", "g00007"), ("a gene added", "a")):
        before = _times(folder)
        if gene:
            (folder / f"in/{gene}.nwk").write_bytes(other)
        # Through a shell, as the bench starts each run in a new folder.
        (run,) = bench.race(["sh", "-c", 'cd "$0" && exec "$@"', folder, *_genes("in")], repeats=1)
        rewritten = {path.parent.name for path, stamp in _times(folder).items() if before.get(path) != stamp}
        if gene:
            agree(rewritten == {gene}, f"{change}: {len(rewritten)} datasets were rewritten")
            _same_trees(folder / "results" / gene, folder / "results/g00000", change)
        jobs = ", ".join(f"{n} {rule}" for rule, n in _jobs((run.folder / "stderr").read_text()).items())
        row([change, run, jobs or "none", len(rewritten)])


def idle(bench: Bench) -> None:
    """A finished study is run again, where it stands and as a copy that keeps no times."""
    commands: list[Command] = []
    for program in (bench.release, OURS):
        folder = bench.folder()
        shutil.copytree(study(bench.inputs, STUDY), folder / "in")
        commands.append(["sh", "-c", 'cd "$0" && exec "$@"', folder, *_genes("in", program)])
    bench.race(*commands, repeats=1)
    theirs, ours = bench.race(*commands)
    copy = bench.folder()
    shutil.copytree(folder, copy, copy_function=shutil.copyfile, dirs_exist_ok=True)
    before = _times(copy)
    (copied,) = bench.race(["sh", "-c", 'cd "$0" && exec "$@"', copy, *_genes("in")], repeats=1)
    agree(not _jobs((ours.folder / "stderr").read_text()) and _times(copy) == before, "a finished study was made again")
    table(f"{STUDY:,} datasets with nothing to do", "the release", "now", "times as long (target 1.3)", "as a copy")
    row([theirs, ours, f"{ours.seconds / theirs.seconds:.2f}×", copied])


def _times(folder: Path) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in folder.glob("results/[!.]*/*")}


def huge_study(bench: Bench) -> None:
    """It needs about 10 GB of disk. The largest process is the scheduler."""
    studies = [study(bench.inputs, count) for count in (STUDY, HUGE_STUDY)]
    for path in (path for folder in studies for path in folder.iterdir()):
        path.read_bytes()  # so that both are in the system's cache
    runs = bench.race(*map(_genes, studies), repeats=1)
    few, many = ((run.folder / "results/greedy.nwk").read_text().splitlines() for run in runs)
    agree(len(many) == HUGE_STUDY and many[:STUDY] == few, "the genes that the two studies share")
    table("Ten times the datasets", "datasets", "time and peak", "jobs", "times as long")
    for count, run in zip((STUDY, HUGE_STUDY), runs, strict=True):
        row([f"{count:,}", *_cells(run), f"{run.seconds / runs[0].seconds:.1f}×"])
        shutil.rmtree(run.folder)


SUITES = [workflow, million, serial, datasets, reruns, idle, huge_study, release_study]
