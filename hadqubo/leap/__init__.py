"""D-Wave Leap's solvers as dimod samplers, within a budget and with a journal of what was paid for."""
