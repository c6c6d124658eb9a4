#include "sphere/great_arc.h"

namespace wayup {

int sweep_order(const ExactDirection& a, const ExactDirection& b) {
  // The stages are the first pole, the half-turn from -x, the half-turn from +x, and the last pole.
  const auto stage = [](const ExactDirection& d) {
    if (d.x == 0 && d.z == 0) return d.y < 0 ? 0 : 3;
    return d.z > 0 || (d.z == 0 && d.x < 0) ? 1 : 2;
  };
  if (stage(a) != stage(b)) return stage(a) < stage(b) ? -1 : 1;
  if (const int turn = sgn(cross(a, b).y)) return -turn;
  const Integer a_out = ::abs(a.x) + ::abs(a.z), b_out = ::abs(b.x) + ::abs(b.z);
  return sgn(Integer(a.y * b_out - b.y * a_out));
}

bool contains(const GreatArc& arc, const ExactDirection& p) {
  if (arc.is_point()) return lowest_terms(p) == arc.source;
  const ExactDirection n = arc.normal();
  return dot(n, p) == 0 && orientation(arc.source, p, n) >= 0 && orientation(p, arc.target, n) >= 0;
}

std::optional<GreatArc> intersection(const GreatArc& a, const GreatArc& b) {
  const ExactDirection line = lowest_terms(cross(a.normal(), b.normal()));
  if (!is_zero(line)) {
    for (const ExactDirection& p : {line, -line}) {
      if (contains(a, p) && contains(b, p)) return GreatArc{p, p};
    }
    return std::nullopt;
  }
  const bool reversed = dot(a.normal(), b.normal()) < 0;
  const ExactDirection &first = reversed ? b.target : b.source,
                       &last = reversed ? b.source : b.target;
  const GreatArc shared{contains(a, first) ? first : a.source, contains(a, last) ? last : a.target};
  if (contains(b, shared.source) && contains(b, shared.target)) return shared;
  return std::nullopt;
}

}  // namespace wayup
