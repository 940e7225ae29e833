"""What is measured. Matrices are named as in benches/src/matrices.rs."""

from dataclasses import replace

from .jobs import COMMON_KERNEL, METHODS, SPARSE_PEERS, Case, Job
from .machine import cores

# What the peers offer over the integers. FLINT offers everything.
OFFERS = {
    "linbox": ("det", "rank", "solve"),
    "pari": (
        *("det", "rank", "solve", "inverse", "nullspace", "hermite", "smith", "charpoly", "product"),
        *("inertia", "solve-integer", "minpoly", "homology"),
    ),
}
# The largest prime of 23 bits, where FFLAS does the most work in products × bits.
FFLAS_PRIME = 8_388_593
# A patience that only a hang exceeds.
UNTIL_DONE = 600.0


def square(operation: str, order: int, bits: int = 8) -> Job:
    return Job(operation, f"dense:{order}:{order}:{bits}")


def against(job: Job, *solvers: str) -> tuple[Job, ...]:
    """The job for each of the solvers that offers it."""
    return tuple(job.by(solver) for solver in solvers if job.operation in OFFERS.get(solver, [job.operation]))


def compared(label: str, job: Job, solvers: tuple[str, ...], patience: float = 0.0) -> Case:
    """Our job on the CPU's own kernel and on AVX2, and the solvers that offer it."""
    return Case(label or title(job), job, (job.forced(COMMON_KERNEL), *against(job, *solvers)), patience)


def title(job: Job) -> str:
    kind, *numbers = job.matrix.split(":")
    operation = "multiply" if job.operation == "product" else job.operation
    return f"{operation} {numbers[0]}×{numbers[2]}" if kind == "dense" else f"{operation} `{job.matrix}`"


def dense(job: Job, label: str = "", patience: float = 0.0) -> Case:
    return compared(label, job, ("command", "flint", "linbox", "pari"), patience)


def plain(job: Job, label: str = "", patience: float = 0.0) -> Case:
    return compared(label, job, ("flint", "pari"), patience)


def sparse(job: Job, label: str = "", patience: float = 0.0) -> Case:
    peers = [SPARSE_PEERS[job.operation]] if job.operation in SPARSE_PEERS else []
    return compared(label, job, ("command", *peers), patience)


def squares(operation: str, sizes: list[tuple[int, int]], patience: float = 0.0) -> dict[str, Case]:
    return {f"{operation}-{n}x{bits}": dense(square(operation, n, bits), "", patience) for n, bits in sizes}


def methods(order: int, bits: int) -> Case:
    job = square("factor", order, bits)
    return Case(title(job), job, against(job, *METHODS, "flint"), patience=10)


ORDERS = {order: methods(order, 8) for order in (4, 8, 16, 32, 64, 128, 256)}
FACTOR = squares(
    "factor", [(64, 8), (256, 8), (512, 8), (200, 64), (100, 1024), (32, 16384), (12, 100000)], UNTIL_DONE
)
OPERATIONS = {
    **squares("inverse", [(256, 8)], UNTIL_DONE),
    **squares("det", [(16, 8), (64, 8), (256, 8), (1000, 8)], patience=15),
    "det-2000x8": compared("", square("det", 2000), ("command", "flint"), UNTIL_DONE),
    **squares("det", [(500, 64), (100, 1024), (32, 16384)], patience=5),
    "det-mat1916": dense(Job("det", "public:mat1916-1916x1916-195985.sms.gz"), "det of mat1916", patience=40),
    "det-jagmesh7": dense(Job("det", "public:jagmesh7.mtx"), "det of jagmesh7", patience=15),
    **squares("rank", [(1000, 8)]),
    "rank-half-1000": dense(Job("rank", "product:1000:500:4"), "rank 500 of order 1000", patience=20),
    **squares("solve", [(1000, 8)], patience=15),
    "nullspace-400x402": dense(Job("nullspace", "dense:400:402:4"), "nullspace of 400 by 402, 4 bits"),
}
DENSE = FACTOR | OPERATIONS
SMALL = [
    *(plain(square("factor", order)) for order in (3, 4, 6, 8, 12, 16)),
    *(plain(square("factor", order, bits)) for bits in (64, 1024, 16384) for order in (4, 8)),
]

WIKIVOTE = Job("rank", "public:wikivote")
BOUNDARY_RANK = sparse(Job("rank", "chessboard:7:6:4"), patience=4)
GRID_SOLVE = sparse(Job("solve", "grid:70:70"), patience=6)
SPARSE = [
    BOUNDARY_RANK,
    *(sparse(Job("rank", f"{disguise}:chessboard:7:6:4")) for disguise in ("shuffled", "unitless")),
    *(sparse(Job("rank", name)) for name in ("chessboard:7:7:5", "matching:12:4", "manin:100003")),
    *(sparse(Job("rank", name)) for name in ("grid:100:100", "random:10000:2")),
    sparse(WIKIVOTE, "rank of wikivote"),
    sparse(Job("solve", "grid:30:30")),
    GRID_SOLVE,
    *(sparse(Job("solve", name)) for name in ("random:1000:2", "random:3000:2", "arrow:1000")),
    *(sparse(Job("det", name)) for name in ("grid:70:70", "random:3000:2")),
    *(sparse(Job("nullspace", name)) for name in ("chessboard:7:6:4", "manin:100003")),
]

FAMILIES = {
    "Pascal 300": "pascal:300",
    "Catalan Hankel 150": "catalan:150",
    "Vandermonde 150": "vandermonde:150",
    "Hilbert 200": "hilbert:200",
    "Hadamard 512": "hadamard:512",
    "complete graph 700": "complete:700",
}
CLASSICAL = {
    f"{operation} {family}": plain(Job(operation, FAMILIES[family]), f"{operation} {family}")
    for operation, families in [
        ("factor", list(FAMILIES)),
        ("det", list(FAMILIES)),
        ("solve", ["Pascal 300", "Catalan Hankel 150", "Vandermonde 150", "Hilbert 200"]),
        ("inverse", ["Hadamard 512"]),
    ]
    for family in families
}
BAND = plain(Job("factor", "band:1000:10:8"), "factor band 1000")
STRUCTURED = [*CLASSICAL.values(), BAND]

SMITH = plain(square("smith", 400), patience=5)
NORMAL_FORMS = [
    plain(square("hermite", 100)),
    plain(square("hermite", 400), patience=5),
    plain(Job("hermite", "dense:300:200:8"), "hermite of 300 by 200, 8 bits"),
    plain(Job("hermite", "smith:200:6"), "hermite, 100 equal invariants"),
    plain(Job("hermite", "public:edim242.mtx.gz"), "hermite of edim242", patience=3),
    plain(square("smith", 100)),
    SMITH,
    plain(Job("smith", "smith:200:6"), "smith, 100 equal invariants"),
    plain(Job("smith", "public:edim242.mtx.gz"), "smith of edim242"),
    plain(Job("smith", "public:SL6_D8.mtx.gz"), "smith of SL6_D8"),
    # The peers are dense, and have no room for it.
    compared("", Job("smith", "chessboard:7:7:5"), ()),
    *(plain(square("charpoly", order), patience=8) for order in (100, 400)),
    *(plain(square("product", order, bits)) for order, bits in [(1000, 8), (200, 1024)]),
]

ANSWERS = [
    compared(label, job, tuple(peers), 10)
    for label, job, peers in [
        ("inertia, definite of order 200", Job("inertia", "gram:dense:200:200:8"), ["pari"]),
        ("inertia, indefinite of order 200", Job("inertia", "symmetric:dense:200:200:8"), ["pari"]),
        ("inertia, order 200 and rank 100", Job("inertia", "gram:dense:100:200:8"), ["pari"]),
        ("inertia, definite of order 1000", Job("inertia", "gram:dense:1000:1000:8"), []),
        ("integer solution, 60 by 120", Job("solve-integer", "dense:60:120:8"), ["pari"]),
        ("minpoly 200×4", square("minpoly", 200, 4), ["flint", "pari"]),
        ("minpoly, two equal blocks of 50", Job("minpoly", "twice:dense:50:50:4"), ["flint", "pari"]),
        ("homology without B, `chessboard:5:5:3`", Job("homology", "chessboard:5:5:3"), ["pari"]),
    ]
]

LONG_PRIMES = {64: 2**64 - 59, 128: 2**128 - 159, 256: 2**256 - 189, 521: 2**521 - 1}
BITS = [
    compared(f"{operation.replace('product', 'multiply')} {rows} by {cols}, modulo 2", job, ("m4ri",), 30)
    for operation, rows, cols in [
        *(("rank", order, order) for order in (4000, 10000, 20000)),
        ("rref", 4096, 20480),
        ("rref", 10000, 10010),
        *(("product", order, order) for order in (4000, 10000)),
    ]
    for job in [Job(operation, f"bits:{rows}:{cols}", modulus=2)]
]
LONG_MODULI = [
    compared(f"{title(job).split('×')[0]}, modulo {bits} bits", job, ("flint",), 30)
    for operation, order in [("det", 200), ("det", 600), ("solve", 200), ("inverse", 200), ("product", 200)]
    for bits, prime in LONG_PRIMES.items()
    for job in [replace(square(operation, order, bits), modulus=prime)]
]

FLOAT_BATCH = Job("det", "stack:1000000:4", "numpy")
BATCHES = [
    Case(f"`ldu {operation}`, a batch in {form}", job, (job.on(2), *[FLOAT_BATCH] * (operation == "det")))
    for operation in ("det", "rank")
    for form, kind in [("`.npy`", "stack"), ("JSON Lines", "batch")]
    for job in [Job(operation, f"{kind}:1000000:4", "command")]
]

MODULAR = {
    operation: Case(label, job, against(job, "fflas"))
    for operation, label in [("multiply", "block multiply modulo a prime"), ("lu", "LU modulo a prime")]
    for job in [replace(square(operation, 1024, 62), modulus=FFLAS_PRIME)]
}

KERNEL_NAMES = ("avx512ifma-plain", "avx512", "portable")
KERNELS = [
    Case(title(job), job, tuple(map(job.forced, KERNEL_NAMES)))
    for job in (square("factor", 256), square("factor", 200, 64), square("det", 1000))
]

THREAD_COUNTS = sorted(({2, cores()} | {2**k for k in range(10) if 2**k < cores()}) - {1})
THREADS = [
    Case(title(job) + ", whole command" * (job.solver == "command"), job, tuple(map(job.on, THREAD_COUNTS)))
    for job in (
        square("factor", 512),
        square("factor", 512).by("command"),
        square("det", 2000),
        Job("rank", "chessboard:7:7:5"),
        Job("rank", "matching:12:4"),
    )
]

LARGE = compared("", square("factor", 1000), ("command",))
MEMORY = [
    *(DENSE[name] for name in ("factor-256x8", "factor-512x8", "factor-100x1024", "factor-32x16384")),
    LARGE,
    *(DENSE[name] for name in ("inverse-256x8", "det-1000x8", "det-2000x8", "rank-1000x8", "solve-1000x8")),
]

# The rows of the README's table.
SUMMARY = [
    *(DENSE[name] for name in ("factor-512x8", "inverse-256x8", "det-1000x8", "solve-1000x8", "rank-1000x8")),
    SMITH,
    CLASSICAL["solve Hilbert 200"],
    replace(GRID_SOLVE, label="solve, sparse of order 4899"),
    replace(BOUNDARY_RANK, label="rank, sparse 15120 by 12600"),
]
FULL = [*DENSE.values(), *SMALL, *SPARSE, *STRUCTURED, *NORMAL_FORMS, *ANSWERS, *BITS, *LONG_MODULI, *BATCHES]
FULL += [*MODULAR.values(), *KERNELS, *THREADS, *ORDERS.values(), LARGE]

# The cases from here on run only when they are named, and are printed but not written.
SWEEPS = {
    "sweep-bits": [methods(32, bits) for bits in (8, 64, 256, 1024, 4096, 16384)],
    "sweep-tiny": [methods(order, bits) for order in (3, 4, 6, 8) for bits in (8, 64, 1024, 16384, 262144)],
}
ALONE = {
    "sweep-rank": [
        Case(f"factor, rank {rank} of order 512", Job("factor", f"product:512:{rank}:8"))
        for rank in (8, 16, 32, 64, 128, 256, 512)
    ],
    "scattered": [Case("rank of order 10⁶, 1000 entries", Job("rank", "scattered:1000000:1000"))],
    "factor-2000x8": [Case("factor 2000×8, all cores", square("factor", 2000).on(cores()), once=True)],
}
COUNTING = Job("rank", "counting:2000")
COMPANION = Job("det", "companion:500:200")
# Each is a job and one other of ours.
PAIRS = {
    "counting": [
        Case("rank of i·n + j, order 2000; parsing it", COUNTING, (replace(COUNTING, operation="read"),))
    ],
    "companion": [
        Case(
            "det of a companion matrix, 500×200; of its transpose",
            COMPANION,
            (replace(COMPANION, matrix=f"transposed:{COMPANION.matrix}"),),
        )
    ],
    # The largest prime that the IFMA kernel holds.
    "wikivote": [
        Case("rank of wikivote; modulo a prime", WIKIVOTE, (replace(WIKIVOTE, modulus=2**51 - 129),))
    ],
    "growth": [
        Case(f"{operation} `{small}`; `{large}`", Job(operation, small), (Job(operation, large),))
        for operation, small, large in [
            ("rank", "manin:100003", "manin:1000003"),
            ("nullspace", "manin:10007", "manin:100003"),
            *((operation, "arrow:100000", "arrow:1000000") for operation in ("rank", "det", "solve")),
        ]
    ],
}

CASES: dict[str, list[Case]] = {
    **{name: [case] for name, case in (MODULAR | DENSE).items()},
    "small": SMALL,
    "orders": list(ORDERS.values()),
    "sparse": SPARSE,
    "classical": list(CLASSICAL.values()),
    "band": [BAND],
    "forms": NORMAL_FORMS,
    "answers": ANSWERS,
    "bits": BITS,
    "long-primes": LONG_MODULI,
    "batches": BATCHES,
    "kernels": KERNELS,
    "threads": THREADS,
    "factor-1000x8": [LARGE],
    **SWEEPS,
    **ALONE,
    **PAIRS,
}
QUICK = ["multiply", "lu", "factor-64x8", "factor-256x8", "det-16x8", "det-64x8", "det-256x8"]
QUICK += ["det-500x64", "det-100x1024", "rank-1000x8", "nullspace-400x402", "band", "counting", "scattered"]
SMALLEST = square("factor", 16)
SMOKE = Case(title(SMALLEST), SMALLEST, (*against(SMALLEST, *METHODS), SMALLEST.forced("portable")))
# What each form of `scripts/bench` runs if no case is named.
DEFAULTS = {"smoke": [SMOKE], "quick": [case for name in QUICK for case in CASES[name]], "full": FULL}
