#!/usr/bin/env python3
"""Measures time and memory at the limits of docs/limits.md. Usage: measure.py refusals|largest|growth COMMAND...

COMMAND starts hepbayes, and ONLY in the environment picks cases by their titles. Each case is one process, whose heap is capped at 1 GB.
A case of growth is run with five seeds, and gives the median and the largest time.
"""
import math
import os
import re
import statistics
import subprocess
import sys
import tempfile

DECAY = "param k = 0.1\nstate X = 1\nX' = -k * X\n"


def chain(states, rows, days=60):
    """An epidemic with S, R and a chain of infectious stages, observed at evenly spaced times. The stages leave its course the same."""
    stages = [f"I{i}" for i in range(states - 2)]
    lines = ["param beta = 0.4", "param gamma = 0.2", "state S = 1e6", "state R = 0", f"infected {', '.join(stages)}"]
    lines += [f"state {stage} = 100 / {len(stages)}" for stage in stages]
    lines += [f"let I = {' + '.join(stages)}", "infection contact: S -> I0 = beta * S * I / (S + I + R)"]
    lines += [f"flow: {a} -> {b} = 0.3 * {a}" for a, b in zip(stages, stages[1:])] + [f"flow: {a} -> R = gamma * {a}" for a in stages]
    lines += ["component R_contact: by contact"]
    lines += ["beta ~ uniform(0.1, 1)", "gamma ~ uniform(0.1, 0.5)", "noise ~ normal(0, 1) in (0, inf)"]
    lines += ['data "t.csv" by time', "observe cases ~ lognormal(log(I), noise)"]
    table = "".join(f"{days * i / rows},{100 * math.exp(5 * i / rows + 0.2 * math.sin(i * i)):.1f}\n" for i in range(rows))
    return {"s.hb": "\n".join(lines), "t.csv": "time,cases\n" + table}


def unknowns(count):
    return {"s.hb": DECAY + "".join(f"param p{i}\np{i} ~ normal(0, 1)\n" for i in range(count))}


def lets(count, form):
    return {"s.hb": "param a0 = 1\n" + "".join(f"let a{i + 1} = {form.format(f'a{i}')}\n" for i in range(count)) + f"state X = 1\nX' = -a{count} * X"}


def observed(table):
    return {"s.hb": DECAY + 'data "t.csv" by time\nobserve cases ~ normal(X, 1)', "t.csv": table}


CHECK = ["check", "s.hb"]
FIT = ["fit", "s.hb", "--no-report", "--threads", "2"]

CASES = {
    "refusals": lambda: [
        ("A 5 MB study", {"s.hb": DECAY + "#" * 5_000_000}, CHECK),
        ("100,000 statements", {"s.hb": DECAY + "".join(f"param p{i} = 1\n" for i in range(100_000))}, CHECK),
        ("30,000 states", {"s.hb": "group age = 0 to 29999\nsplit by age\n" + DECAY}, CHECK),
        ("20,000 unknowns", unknowns(20_000), CHECK),
        ("10,000 nested brackets", {"s.hb": DECAY + "let a = " + "(" * 10**4 + "k" + ")" * 10**4}, CHECK),
        ("A product of 2 million terms", {"s.hb": DECAY + "let a = k" + "*k" * 2_000_000}, CHECK),
        ("40,000 `let` lines, each using the last", lets(40_000, "sin({})"), CHECK),
        ("`use` nested 100 deep", {"s.hb": 'use "0.hb"', **{f"{i}.hb": f'use "{i + 1}.hb"' for i in range(100)}}, CHECK),
        ("300 files", {"s.hb": "".join(f'use "{i}.hb"\n' for i in range(300)), **{f"{i}.hb": "" for i in range(300)}}, CHECK),
        ("A 40 MB table", observed("time,cases\n" + "1,1\n" * 10**7), CHECK),
        ("A million rows", observed("time,cases\n" + "".join(f"{i},1\n" for i in range(10**6))), CHECK),
        ("200 states by 50,000 rows", chain(200, 50_000), FIT),
        ("249,000 observed values", chain(4, 249_000), FIT),
        ("`--ess 100000000`", chain(4, 20), FIT + ["--ess", "100000000"]),
        ("`simulate --to 1e9 --every 1`", {"s.hb": DECAY}, ["simulate", "s.hb", "--to", "1e9", "--every", "1"]),
    ],
    "largest": lambda: [
        ("`check`, 1,000 states", chain(1000, 20), CHECK),
        ("`check`, 400 unknowns", unknowns(400), CHECK),
        ("`check`, 100 `let` lines, each using the last twice", lets(100, "sin({0}) + cos({0})"), CHECK),
        ("`check`, 4 MB of long sums", {"s.hb": DECAY + "".join(f"let a{i} = {i}{'+k' * 49_000}\n" for i in range(42))}, CHECK),
        ("`fit --max-time 3`, 20 states by 50,000 rows", chain(20, 50_000), FIT + ["--max-time", "3"]),
        ("`fit`, ESS 500,000", chain(3, 10), FIT + ["--ess", "500000"]),
    ],
    "growth": lambda: [
        ("Usual: 7 states, 60 rows, ESS 2,000", chain(7, 60), FIT),
        ("600 rows", chain(7, 600), FIT),
        ("70 states", chain(70, 60), FIT),
        ("ESS 20,000", chain(7, 60), FIT + ["--ess", "20000"]),
        ("ESS 200,000", chain(7, 60), FIT + ["--ess", "200000"]),
    ],
}


def measure(command, files):
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            with open(os.path.join(folder, name), "w", encoding="utf-8") as file:
                file.write(text)
        timed = ["/usr/bin/time", "--quiet", "--output=used", "--format=%U %S %M", "prlimit", "--cpu=120", *command]
        capped = {**os.environ, "DOTNET_GCHeapHardLimit": "0x40000000"}
        result = subprocess.run(timed, cwd=folder, env=capped, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
        with open(os.path.join(folder, "used"), encoding="utf-8") as file:
            user, system, kilobytes = map(float, file.read().split())
    error = re.search(r"(HB\d+|internal fault|Stack overflow|Out of memory).*", result.stderr)
    return user + system, kilobytes / 1024, error[0][:130] if error else f"exit code {result.returncode}"


seeds = [["--seed", str(seed)] for seed in range(1, 6)] if sys.argv[1] == "growth" else [[]]
print("| Case | CPU seconds | Slowest | Peak MB | Result |\n|---|---|---|---|---|")
for title, inputs, arguments in CASES[sys.argv[1]]():
    if os.environ.get("ONLY", "") in title:
        seconds, megabytes, results = zip(*(measure(sys.argv[2:] + arguments + seed, inputs) for seed in seeds))
        times = f"{statistics.median(seconds):.1f} | {max(seconds):.1f}"
        print(f"| {title} | {times} | {max(megabytes):.0f} | {'; '.join(sorted(set(results)))} |", flush=True)
