"""A general optimiser on the unit box. Prints each point to try, reads its loss, and ends with its answer.

Usage: peers.py NAME START_JSON ROUNDS SEED. Needs scipy, cma, optuna and torch.
"""

import json
import sys

import numpy as np

name, start, rounds, seed = sys.argv[1], np.array(json.loads(sys.argv[2])), int(sys.argv[3]), int(sys.argv[4])
seen: list[tuple[float, list[float]]] = []
answer = None


class Spent(Exception):
    """No rounds are left."""


def loss(point) -> float:
    if len(seen) == rounds:
        raise Spent
    point = np.clip(point, 0, 1).tolist()
    print(json.dumps({"try": point}), flush=True)
    seen.append((float(input()), point))
    return seen[-1][0]


try:
    if name == "CMA-ES":
        import cma

        search = cma.CMAEvolutionStrategy(start, 0.1, {"bounds": [0, 1], "seed": seed, "verbose": -9})
        while True:
            points = search.ask()
            search.tell(points, [loss(point) for point in points])
            answer = search.result.xfavorite.tolist()
    elif name == "Optuna GP":
        import optuna

        optuna.logging.set_verbosity(optuna.logging.ERROR)
        study = optuna.create_study(sampler=optuna.samplers.GPSampler(seed=seed))
        study.enqueue_trial({str(i): value for i, value in enumerate(start)})
        study.optimize(lambda trial: loss([trial.suggest_float(str(i), 0, 1) for i in range(len(start))]), n_trials=rounds)
    else:
        from scipy.optimize import minimize

        options = {"initial_tr_radius": 0.1} if name == "COBYQA" else {"eps": 1e-5, "ftol": 1e-15, "gtol": 1e-12}
        minimize(loss, start, method=name, bounds=[(0, 1)] * len(start), options=options)
except Spent:
    pass
print(json.dumps({"answer": answer or min(seen)[1]}), flush=True)
