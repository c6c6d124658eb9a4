"""Orient the example clamp for each process, and set each answer beside its bound."""

from make_parts import clamp

import wayup

part = clamp()
for name, rule in {"FDM": wayup.FDM, "RESIN": wayup.RESIN, "STRICT": wayup.STRICT}.items():
    best = wayup.orient(part, rule=rule, objective="contact")
    print(f"{name:6} up {best.up.round(3)}  contact {best.cost:6.1f} mm²  bound {best.lower_bound}")
