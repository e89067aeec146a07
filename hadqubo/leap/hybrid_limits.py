"""The largest job that a hybrid solver takes, by its own properties."""

from typing import Any

import dimod

from hadqubo.common.errors import InputError, TooLargeError


def check_limits(solver: Any, model: Any, seconds: float) -> None:
    """Refuse, before anything is uploaded, a job that the solver would refuse.

    Raises:
        TooLargeError: The model passes one of the solver's limits.
        InputError: The job would run for too long.
    """
    for limit, size in _sizes(model).items():
        if size > (most := solver.properties.get(limit, size)):
            raise TooLargeError(
                f"the model is too large for {solver.name}, whose {limit} is {most:,}, not {size:,}; "
                "nothing was bought; choose a smaller formulation, or another --sampler"
            )
    if (hours := solver.properties.get("maximum_time_limit_hrs")) and seconds > 3600 * hours:
        raise InputError(f"{solver.name} runs a job for at most {3600 * hours:g} s, not {seconds:g}")


def _sizes(model: Any) -> dict[str, int]:
    """By the name of the property that limits each."""
    if isinstance(model, dimod.BQM):
        return {
            "maximum_number_of_variables": model.num_variables,
            "maximum_number_of_biases": model.num_variables + model.num_interactions,
        }
    if isinstance(model, dimod.CQM):
        return {
            "maximum_number_of_variables": len(model.variables),
            "maximum_number_of_biases": model.num_biases(),
            "maximum_number_of_constraints": len(model.constraints),
            "maximum_number_of_quadratic_variables": model.num_quadratic_variables(include_objective=False),
        }
    return {
        "maximum_number_of_nodes": model.num_nodes(),
        "maximum_state_size": model.state_size(),
        "maximum_decision_state_size": model.decision_state_size(),
    }
