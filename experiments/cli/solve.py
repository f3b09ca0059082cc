"""`flowshop solve`."""

import argparse
import json
import logging
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import flowshop
from flowshop.errors import InputError
from flowshop.experiments.cli import single_instance
from flowshop.experiments.farm.capacity import usable_workers

log = logging.getLogger(__name__)


def main(args: argparse.Namespace) -> int:
    single_instance.require_outputs(args)
    instance, params = single_instance.read_problem(args), parameters_of(args)
    limits = {key: getattr(args, key) for key in ("seconds", "steps", "work", "seed", "workers")}
    with _help_with_compiling(args):
        result = flowshop.solve(instance, args.solver, args.objective, then=args.then, params=params, **limits)
    if result.overrun:
        log.warning("warning: the time budget was passed; a first solution is always finished")
    more = {
        "solver": args.solver,
        "seed": args.seed,
        "steps": result.steps,
        **({} if result.work is None else {"work": result.work}),
        "cpu_seconds": round(result.cpu_seconds, 6),
        "lower_bound": result.lower_bound,
        "optimal": result.optimal,
        **({} if args.json or result.lower_bound is None else {"quality": result._quality()}),
    }
    single_instance.show(args, instance, result.solution, result.value, result.then_value, **more)
    return 0


def _help_with_compiling(args: argparse.Namespace) -> AbstractContextManager[None]:
    if (args.solver, args.objective) != ("best", "makespan") or usable_workers() == 1:
        return nullcontext()
    from flowshop.solvers.best.ahead import beam_compiled_ahead  # numba is slow to import.

    return beam_compiled_ahead()


def parameters_of(args: argparse.Namespace) -> dict[str, Any]:
    return dict(map(_parameter, args.param))


def _parameter(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"--param takes NAME=VALUE, not {text!r}")
    try:
        return name, json.loads(value.lower() if value in ("True", "False") else value)
    except ValueError:
        return name, value
