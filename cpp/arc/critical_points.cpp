// All is in the base's own coordinates, where the start of an arc is (sine s, 0, cosine s).
#include "arc/critical_points.h"

#include "arc/polynomial.h"
#include "core/parallel.h"

namespace wayup {
namespace {

constexpr double kNearRoot = 1e-4;  // With a larger miss, a root is one that squaring brought in.
constexpr double kStep = 1e-9;  // This is the step of the central difference in Newton's method.
constexpr double kNearTangent = 1.001;  // A cosine up to here may be 1 but for rounding.
constexpr double kNear = 1e-7;  // A near miss is listed too; the caller's test has the last word.

class Finder {
 public:
  Finder(Space space, const TangentFrame& base, double reach, double length,
         std::span<const Arc* const> edges, double any_angle)
      : space_(space),
        reach_(reach),
        length_(length),
        any_angle_(any_angle),
        sine_(space.sine(length)),
        cosine_(space.cosine(length)) {
    const Arc axes(space, base, 0);
    for (const Arc* edge : edges) {
      for (const Vec3& v : {edge->from.point, edge->end}) {
        vertices_.push_back({dot(axes.after_start, v), dot(axes.line, v), dot(axes.near_side, v)});
      }
      const Vec3& m = edge->line;
      if (edge->length > 0)
        lines_.push_back({dot(m, base.ahead), dot(m, base.left), dot(m, base.point)});
    }
    for (auto* list : {&vertices_, &lines_}) {
      std::sort(list->begin(), list->end());
      list->erase(std::unique(list->begin(), list->end()), list->end());
    }
  }

  std::vector<ArcPosition> run() {
    all_angles(-reach_);
    if (reach_ == 0) return found_;
    all_angles(reach_);
    for (std::size_t i = 0; i < lines_.size(); ++i) {
      if (i % 16 == 15) checkpoint();
      end_grazes_edge(lines_[i]);
      start_on_edge(lines_[i]);
      for (std::size_t j = 0; j < i; ++j) end_at_crossing(lines_[i], lines_[j]);
      for (const Vec3& v : vertices_) end_on_edge_past_vertex(lines_[i], v);
    }
    for (std::size_t i = 0; i < vertices_.size(); ++i) {
      end_at_vertex(vertices_[i]);
      if (std::abs(vertices_[i].y) < kNear) all_angles(foot(vertices_[i].x, vertices_[i].z));
      for (std::size_t j = 0; j < i; ++j) through_two_vertices(vertices_[i], vertices_[j]);
    }
    return found_;
  }

 private:
  /// Type Ia: the circle of the arc's far ends is tangent to an edge.
  void end_grazes_edge(const Vec3& line) {
    if (!space_.curved) {
      for (const double side : {-1, 1}) all_angles((side * length_ - line.z) / line.x);
      return;
    }
    const double from_pole = std::abs(std::fmod(length_, kPi) - kPi / 2);
    for (const Vec3& pole : {line, -line}) {
      for (const double shift : shifts_at(pole, from_pole)) all_angles(shift);
    }
  }

  /// Type Ib: the far end is at a vertex.
  void end_at_vertex(const Vec3& v) {
    for (const double shift : shifts_at(v, length_)) all_angles(shift);
  }

  /// Type IIa: the far end is where two edges cross.
  void end_at_crossing(const Vec3& a, const Vec3& b) {
    const Vec3 meeting = cross(a, dot(a, b) > 0 ? b - a : b + a);
    if (space_.curved ? is_zero(meeting) : meeting.z == 0) return;
    for (const Vec3& x : {space_.normalised(meeting), space_.normalised(-meeting)}) {
      for (const double shift : shifts_at(x, length_)) aim(shift, x);
      if (!space_.curved) break;
    }
  }

  /// Type IIb: the arc passes a vertex and ends on an edge. It is a quartic in tan(shift).
  void end_on_edge_past_vertex(const Vec3& m, const Vec3& v) {
    const double k = space_.curvature();
    const Quartic scale{{1, 0, k}}, off_line{{m.z, m.x}}, ahead{{v.x, -v.z}},
        slope{{m.x, -k * m.z}};
    const Quartic approach = (ahead * slope + scale * (v.y * m.y)) * sine_;
    const Quartic range = ahead * ahead + scale * (v.y * v.y);
    const Quartic equation =
        off_line * off_line * range * (cosine_ * cosine_) + approach * approach * -1.0;
    const double limit = (space_.curved ? std::tan(reach_) : reach_) + kNear;
    Roots roots = sign_changes(equation, -limit, limit);
    for (const double turn : sign_changes(equation.derivative(), -limit, limit, 3))
      roots.push_back(turn);
    // Squaring brought roots together and cost digits, which Newton's method wins back.
    for (const double root : roots) {
      for (const double side : {-1, 1}) {
        const auto miss = [&](double t) {
          return cosine_ * off_line(t) * std::sqrt(range(t)) + side * approach(t);
        };
        double t = root;
        if (!(std::abs(miss(t)) < kNearRoot)) continue;
        for (int step = 0; step < 3; ++step) {
          const double change = miss(t) * (2 * kStep) / (miss(t + kStep) - miss(t - kStep));
          if (std::abs(miss(t - change)) < std::abs(miss(t))) t -= change;
        }
        aim(space_.length(t, 1), v);
      }
    }
  }

  /// Type IIc: the arc passes two vertices.
  void through_two_vertices(const Vec3& a, const Vec3& b) {
    const Vec3 line = cross(a, space_.curved && dot(a, b) < 0 ? b + a : b - a);
    const double shift = foot(-line.z, line.x);
    if (!is_in_reach(shift)) return;
    const auto range = [&](const Vec3& v) { return std::hypot(ahead_of(shift, v), v.y); };
    aim(shift, range(a) > range(b) ? a : b);
  }

  /// Type IId: the start is on an edge. So is its antipode, which a long arc passes.
  void start_on_edge(const Vec3& line) { all_angles(foot(-line.z, line.x)); }

  /// Returns the shift of the base line's point (x, 0, z), or of its antipode if that is nearer.
  double foot(double x, double z) const { return space_.curved ? std::atan(x / z) : x / z; }
  bool is_in_reach(double shift) const { return std::abs(shift) <= reach_ + kNear; }
  double ahead_of(double shift, const Vec3& v) const {
    return v.x * space_.cosine(shift) - v.z * space_.sine(shift);
  }

  /// Returns the shifts at which an arc of length `distance` can end at `v`.
  Roots shifts_at(Vec3 v, double distance) const {
    if (space_.curved && distance > kPi) distance = 2 * kPi - distance;
    if (space_.curved && distance > kPi / 2) distance = kPi - distance, v = -v;
    const double level = std::hypot(v.x, v.z),
                 height = space_.curved ? std::atan2(std::abs(v.y), level) : std::abs(v.y);
    if (height > distance + kNear) return {};
    // The haversine form of Pythagoras' theorem, which keeps its digits near tangency.
    const double product =
        space_.sine(std::max(0.0, distance - height) / 2) * space_.sine((distance + height) / 2);
    const double half = space_.curved ? std::asin(std::sqrt(product / level)) : std::sqrt(product);
    const double nearest = space_.length(v.x, v.z);
    return {nearest - 2 * half, nearest + 2 * half};
  }

  /// Adds the arcs whose line passes through `v`.
  void aim(double shift, const Vec3& v) {
    if (!is_in_reach(shift)) return;
    const double angle = std::atan2(v.y, ahead_of(shift, v));
    found_.push_back({shift, angle});
    if (space_.curved && length_ > kPi - kNear) found_.push_back({shift, angle + kPi});
  }

  /// Adds the bounding angles of the paper's characteristic list.
  void all_angles(double shift) {
    if (!is_in_reach(shift)) return;
    found_.push_back({shift, any_angle_});
    for (const Vec3& v : vertices_) aim(shift, v);
    const double s = space_.sine(shift), c = space_.cosine(shift);
    for (const Vec3& m : lines_) {
      const double ahead = m.x * c - space_.curvature() * m.z * s;
      const double ratio = -cosine_ * (m.x * s + m.z * c) / (sine_ * std::hypot(ahead, m.y));
      if (!(std::abs(ratio) < kNearTangent)) continue;
      const double facing = std::atan2(m.y, ahead),
                   spread = std::acos(std::clamp(ratio, -1.0, 1.0));
      found_.insert(found_.end(), {{shift, facing - spread}, {shift, facing + spread}});
    }
  }

  const Space space_;
  const double reach_, length_, any_angle_, sine_, cosine_;
  std::vector<Vec3> vertices_, lines_;
  std::vector<ArcPosition> found_;
};

}  // namespace

std::vector<ArcPosition> critical_positions(Space space, const TangentFrame& base, double reach,
                                            double length, std::span<const Arc* const> edges,
                                            double any_angle) {
  return Finder(space, base, reach, length, edges, any_angle).run();
}

}  // namespace wayup
