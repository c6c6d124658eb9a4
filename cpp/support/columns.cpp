// Looking down from an overhang, the first thing met faces up. So the landing places are the upper
// envelope of the up-facing facets below it, found here by a binary partition along their edges.
#include "support/columns.h"

#include "core/parallel.h"

namespace wayup {
namespace {

// This fraction of the diagonal is a few dozen roundings of a coordinate.
constexpr double kSliver = 1e-14;
// Normals with a smaller cosine are opposite, to within the tilt that float32 gives them.
constexpr double kFaceToFace = -1 + 1e-9;
constexpr std::size_t kUnchecked = 16;  // This many overhangs are done between checkpoints.

/// This gives the height of a facet's plane over a point.
struct Level {
  Vec3 origin;
  double dx, dy;

  Level(const Vec3& point, const Vec3& normal)
      : origin(point), dx(-normal.x / normal.z), dy(-normal.y / normal.z) {}
  double operator()(const Vec3& p) const {
    return origin.z + dx * (p.x - origin.x) + dy * (p.y - origin.y);
  }
};

/// A floor is an up-facing facet below the overhang.
struct Floor {
  int facet;
  Triangle corners;
  Level level;
  Box box;
  std::array<HalfSpace, 4> sides;  // These are its three edges, and then "not above the overhang".
  int side_count;

  std::span<const HalfSpace> outline() const { return {sides.data(), sides.data() + side_count}; }
};

/// Says whether the boxes share more than an edge, as seen from above.
bool share_ground(const Box& a, const Box& b) {
  return std::min(std::min(b.high.x - a.low.x, a.high.x - b.low.x),
                  std::min(b.high.y - a.low.y, a.high.y - b.low.y)) > 0;
}

/// Returns the three edges of a triangle that runs counter-clockwise from above.
std::array<HalfSpace, 3> edges_of(const Vec3& a, const Vec3& b, const Vec3& c) {
  return {HalfSpace::left_of(a, b), HalfSpace::left_of(b, c), HalfSpace::left_of(c, a)};
}

class Envelope {
 public:
  Envelope(const PosedSolid& pose, const WideBvh& wide_bvh)
      : pose_(pose), wide_bvh_(wide_bvh), sliver_(kSliver * pose.solid.size) {}

  void drop(int overhang, Columns& columns) {
    Polygon part = pose_.supported_part(overhang);
    if (part.empty()) return;
    columns.volume += projected_integral(part, [](const Vec3& p) { return p.z; });
    gather(overhang, part);
    if (floors_.empty()) return;
    lists_.clear();
    for (int i = 0; i < std::ssize(floors_); ++i) lists_.push_back(i);
    tasks_.push_back({std::move(part), kBed, 0, lists_.size(), false});
    for (std::size_t step = 1; !tasks_.empty(); ++step) {
      if (step % 1024 == 0) checkpoint();
      Task task = std::move(tasks_.back());
      tasks_.pop_back();
      settle(task, columns);
    }
  }

 private:
  static constexpr int kBed = -1;
  static constexpr std::size_t kFewFloors = 24;  // So many can be tried against each other.

  /// A task has a piece of the overhang, the highest floor known under all of it, and the range in
  /// `lists_` of the floors that may yet be higher somewhere.
  struct Task {
    Polygon piece;
    int floor;
    std::size_t begin, end;
    bool needs_filter;
  };

  double noise_of(const HalfSpace& side) const {
    return sliver_ * (std::abs(side.normal.x) + std::abs(side.normal.y));
  }

  /// Says whether the polygon reaches more than rounding noise into the half-space.
  bool enters(const HalfSpace& side, std::span<const Vec3> polygon) const {
    double furthest = -kInfinity;
    for (const Vec3& p : polygon) furthest = std::max(furthest, side(p));
    return furthest > noise_of(side);
  }

  /// Says the same for each of a triangle's three edges. It has no branch to mispredict.
  bool enters_all(const HalfSpace* edges, const Triangle& t) const {
    double least = kInfinity;
    for (const HalfSpace& edge : std::span(edges, 3)) {
      const auto at = [&](const Vec3& p) { return edge.normal.x * p.x + edge.normal.y * p.y; };
      const double furthest = std::max(std::max(at(t[0]), at(t[1])), at(t[2])) + edge.offset;
      least = std::min(least, furthest - noise_of(edge));
    }
    return least > 0;
  }

  void gather(int overhang, const Polygon& part) {
    floors_.clear();
    const Triangle t = pose_.triangle(overhang);
    const Vec3 down = pose_.normal(overhang);
    const double flush = pose_.solid.rounding;
    const HalfSpace under = HalfSpace::through(t[0] - down * flush, down);
    const std::array edges = edges_of(t[0], t[2], t[1]);
    Box shaft = bounds(part);
    shaft.low.z = -flush, shaft.high.z += flush;
    const auto is_beside = [&](int node) {
      const Tapers& tapers = pose_.solid.tapers;
      return !tapers.empty() && (tapers.lie_behind(node, pose_.side_in_solid(under)) ||
                                 std::ranges::any_of(edges, [&](const HalfSpace& edge) {
                                   return tapers.lie_behind(node, pose_.side_in_solid(edge),
                                                            sliver_ * norm(edge.normal) / 2);
                                 }));
    };
    wide_bvh_.search(shaft, std::array{under, edges[0], edges[1], edges[2]}, is_beside, [&](int f) {
      const Triangle r = pose_.triangle(f);
      if (!enters_all(edges.data(), r)) return;
      const std::array its_edges = edges_of(r[0], r[1], r[2]);
      const Box own = bounds(r);
      if (!enters_all(its_edges.data(), t) || own.low.z > shaft.high.z) return;
      const Vec3 normal = pose_.normal(f);
      Floor floor{f, r, Level(r[0], normal), own, {its_edges[0], its_edges[1], its_edges[2]}, 3};
      // The pieces carry the overhang's heights, so "above the floor" is one more cut. Bodies that
      // touch face to face are in contact, whichever way rounding tipped them.
      const HalfSpace above = HalfSpace::through(r[0], normal);
      const auto gap = [&](const Vec3& p) { return above(p); };
      const auto [least, most] = std::minmax({gap(t[0]), gap(t[1]), gap(t[2])});
      if (least < 0 && !(dot(normal, down) < kFaceToFace && touches(part, floor, above))) {
        if (most <= 0) return;
        floor.sides[floor.side_count++] = above;
        Polygon shared = part;
        if (!clip_all(shared, floor.outline()) || is_sliver(shared)) return;
      }
      floors_.push_back(floor);
    });
  }

  bool touches(Polygon part, const Floor& floor, const HalfSpace& above) const {
    return clip_all(part, floor.outline()) && std::all_of(part.begin(), part.end(), [&](auto& p) {
             return std::abs(above(p)) <= pose_.solid.rounding;
           });
  }

  bool is_sliver(const Polygon& piece) const {
    const Vec3 size = bounds(piece).size();
    return projected_area(piece) <= sliver_ * (size.x + size.y);
  }

  /// Appends to `lists_` the task's floors that may still show in its piece.
  void filter(Task& task) {
    const Box box = bounds(task.piece);
    const std::span<const Vec3> piece{task.piece.data(), task.piece.size()};
    const std::size_t begin = lists_.size();
    for (std::size_t i = task.begin; i < task.end; ++i) {
      const Floor& floor = floors_[lists_[i]];
      if (!share_ground(floor.box, box)) continue;
      const auto sides = floor.outline();
      if (!std::all_of(sides.begin(), sides.end(), [&](auto& s) { return enters(s, piece); }))
        continue;
      if (task.floor != kBed) {
        const Floor& known = floors_[task.floor];
        if (floor.box.high.z <= known.box.low.z || !enters(higher(floor, known), piece)) continue;
      }
      lists_.push_back(lists_[i]);
    }
    task.begin = begin, task.end = lists_.size();
  }

  static HalfSpace higher(const Floor& a, const Floor& b) {
    const Vec3 gradient{a.level.dx - b.level.dx, a.level.dy - b.level.dy, 0};
    const Vec3& at = a.level.origin;
    return {gradient, at.z - b.level(at) - dot(gradient, at)};
  }

  /// Returns the highest floor under the middle of the piece: it shows, and it halves the piece
  /// evenly.
  std::size_t choose_pivot(const Task& task) const {
    std::size_t pivot = (task.begin + task.end) / 2;
    if (task.end - task.begin == 1) return pivot;
    const Vec3 p = middle(task.piece);
    double highest = -kInfinity;
    for (std::size_t i = task.begin; i < task.end; ++i) {
      const Floor& floor = floors_[lists_[i]];
      double depth = kInfinity;
      for (const HalfSpace& side : floor.outline()) depth = std::min(depth, side(p));
      if (depth < 0) continue;
      if (floor.level(p) > highest) highest = floor.level(p), pivot = i;
    }
    return pivot;
  }

  /// Says whether one floor lies wholly beyond an edge of the other, as seen from above.
  bool are_apart(const Floor& a, const Floor& b) const {
    return !(share_ground(a.box, b.box) && enters_all(a.sides.data(), b.corners) &&
             enters_all(b.sides.data(), a.corners));
  }

  /// The usual case needs no partition: the highest floors are side by side, and either hide the
  /// rest or are all there is. Returns false, having added nothing, in any other case.
  bool land_on_tiles(const Task& task, Columns& columns) {
    boost::container::small_vector<const Floor*, kFewFloors> floors;
    for (std::size_t i = task.begin; i < task.end; ++i) floors.push_back(&floors_[lists_[i]]);
    std::ranges::sort(floors, [](auto* a, auto* b) {
      return std::pair(a->box.high.z, a->facet) > std::pair(b->box.high.z, b->facet);
    });

    // The top storey ends where the next floor is wholly below all of it.
    std::size_t count = 0;
    for (double bottom = kInfinity; count < floors.size(); ++count) {
      const Floor& floor = *floors[count];
      if (count > 0 && floor.box.high.z < bottom) break;
      for (std::size_t i = 0; i < count; ++i) {
        if (!are_apart(*floors[i], floor)) return false;
      }
      bottom = std::min(bottom, floor.box.low.z);
    }

    const std::size_t first_footprint = columns.footprints.size();
    double volume = 0, bare = projected_area(task.piece);
    for (const Floor* floor : std::span(floors.data(), count)) {
      Polygon covered = task.piece;
      if (!clip_all(covered, floor->outline()) || is_sliver(covered)) continue;
      volume += projected_integral(covered, floor->level);
      columns.footprints.push_back({floor->facet, projected_area(covered)});
      bare -= columns.footprints.back().projected_area;
    }
    const Vec3 size = bounds(task.piece).size();
    if (count < floors.size() && bare > sliver_ * (size.x + size.y)) {
      columns.footprints.resize(first_footprint);
      return false;
    }
    columns.volume -= volume;
    return true;
  }

  void settle(Task& task, Columns& columns) {
    lists_.resize(task.end);
    if (task.needs_filter && task.begin < task.end) filter(task);
    if (task.floor == kBed && task.end - task.begin <= kFewFloors && land_on_tiles(task, columns))
      return;
    while (task.begin < task.end) {
      std::swap(lists_[choose_pivot(task)], lists_[task.begin]);
      const int pivot = lists_[task.begin++];
      const Floor& floor = floors_[pivot];
      boost::container::small_vector<HalfSpace, 5> sides(floor.outline().begin(),
                                                         floor.outline().end());
      if (task.floor != kBed) sides.push_back(higher(floor, floors_[task.floor]));
      // A floor that only seemed to reach the piece must not fragment it.
      Polygon covered = task.piece;
      if (!clip_all(covered, {sides.data(), sides.size()}) || is_sliver(covered)) continue;
      if (task.floor != kBed || task.begin < task.end) {
        carve(task.piece, {sides.data(), sides.size()}, [&](Polygon rest) {
          if (!is_sliver(rest))
            tasks_.push_back({std::move(rest), task.floor, task.begin, task.end, true});
        });
      }
      tasks_.push_back({std::move(covered), pivot, task.begin, task.end, true});
      return;
    }
    if (task.floor == kBed) return;
    const Floor& floor = floors_[task.floor];
    columns.volume -= projected_integral(task.piece, floor.level);
    columns.footprints.push_back({floor.facet, projected_area(task.piece)});
  }

  const PosedSolid& pose_;
  const WideBvh& wide_bvh_;
  const double sliver_;  // Pieces thinner than this are rounding noise.
  std::vector<Floor> floors_;
  std::vector<int> lists_;
  std::vector<Task> tasks_;
};

}  // namespace

Columns drop_columns(const PosedSolid& pose, const WideBvh& floors,
                     std::span<const int> overhangs) {
  Columns columns;
  Envelope envelope(pose, floors);
  for (std::size_t i = 0; i < overhangs.size(); ++i) {
    if (i % kUnchecked == 0) checkpoint();
    envelope.drop(overhangs[i], columns);
  }
  return columns;
}

}  // namespace wayup
