"""Planning set-ups on a 4-axis mill."""

from .plan import Plan, plan_setups

__all__ = ["Plan", "plan_setups"]
