#include "support/least_overhang.h"

#include <atomic>
#include <numeric>
#include <optional>

#include "core/parallel.h"
#include "sphere/cube_cell.h"
#include "support/floor_grid.h"
#include "support/rim_walk.h"

namespace wayup {
namespace {

// This many of the heaviest normals are tried as directions, and the meetings of this many are.
constexpr int kPlainNormals = 16, kPlainMeetings = 12;
constexpr std::size_t kSnapWalls = 8;
constexpr double kDistinct = 0.05;     // Normals with a smaller sine do not fix where they meet.
constexpr double kWindowSlack = 1e-9;  // This is far more than a crossing errs by.

Lightest lightest_of(const Caps& caps, const std::vector<Vec3>& directions) {
  std::vector<double> weights(directions.size());
  parallel_for(directions.size(), 16,
               [&](std::size_t i) { weights[i] = caps.weight_at(directions[i], caps.all); });
  Lightest best;
  for (std::size_t i = 0; i < directions.size(); ++i)
    best.offer({weights[i], directions[i]}, caps.tie);
  return best;
}

/// Returns the best of the directions that a person would name: the axes, the largest faces'
/// normals, and the lines along which those faces meet. It is the first incumbent, so it wins every
/// tie.
Lightest lightest_plain_direction(const Caps& caps) {
  std::vector<Vec3> directions{{0, 0, 1}, {0, 0, -1}, {1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}};
  for (int i = 0; i < std::min(caps.size(), kPlainNormals); ++i) {
    directions.insert(directions.end(), {-caps.normals[i], caps.normals[i]});
  }
  for (int i = 0; i < std::min(caps.size(), kPlainMeetings); ++i) {
    for (int j = 0; j < i; ++j) {
      const Vec3 line = cross(caps.normals[i], caps.normals[j]);
      if (norm(line) > kDistinct) directions.insert(directions.end(), {unit(line), -unit(line)});
    }
  }
  return lightest_of(caps, directions);
}

/// A tolerance turns the point where great circles meet into a small patch, and a search ends at
/// the patch's rim. This moves it to the meeting point, if that is no heavier.
Lightest snap(const Caps& caps, const Lightest& found) {
  constexpr double kNear = 2e-3;  // A larger sine is an overhang angle, not a tolerance.
  if (caps.sine > kNear || max_norm(found.direction) == 1) return found;
  std::vector<Vec3> walls, meetings;
  for (int i = 0; i < caps.size() && walls.size() < kSnapWalls; ++i) {
    const Vec3& n = caps.normals[i];
    const auto differs = [&](const Vec3& other) { return norm(cross(n, other)) > kDistinct; };
    if (std::abs(dot(n, found.direction)) > 2 * (caps.sine + kClassSlack)) continue;
    if (!std::all_of(walls.begin(), walls.end(), differs)) continue;
    for (const Vec3& other : walls) {
      const Vec3 meeting = unit(cross(n, other));
      meetings.push_back(dot(meeting, found.direction) > 0 ? meeting : -meeting);
    }
    walls.push_back(n);
  }
  Lightest best = lightest_of(caps, meetings);
  best.offer(found, caps.tie);
  return best;
}

Lightest finish(const Caps& caps, const Lightest& found) {
  Lightest best = snap(caps, found);
  if (best.weight < caps.tie) best.weight = 0;  // Running sums leave a residue.
  best.direction = best.direction + Vec3{0, 0, 0};
  return best;
}

/// A branch has a cell, the weight of the caps that hold all of it, and the caps whose rims may
/// cross it.
struct Branch {
  CubeCell cell;
  /// This is a little larger than the cell, so that rounding loses no crossing on its border.
  Window window;
  double floor, at_centre;
  std::vector<int> crossing;
};

class Search {
 public:
  /// Cells that cannot beat the best by `fraction` of its weight are passed over.
  Search(const Caps& caps, const Lightest& incumbent, double fraction)
      : best(incumbent), caps_(caps), fraction_(fraction) {}

  /// Returns the cells that may hold a lighter direction. Each cap is fetched once for all of them.
  template <std::size_t N>
  std::vector<Branch> narrow(const std::array<CubeCell, N>& cells, double floor,
                             std::span<const int> members) {
    std::array<Window, N> windows;
    std::array<double, N> reaches;  // Each bounds the change in a dot product.
    std::array<double, N> floors{}, at_centres{};
    for (std::size_t k = 0; k < N; ++k) {
      windows[k] = {cells[k].centre(), cells[k].radius() + kWindowSlack};
      reaches[k] = windows[k].radius + 2 * Caps::kSlack;
    }
    std::vector<std::array<bool, N>> crosses(members.size());
    for (std::size_t i = 0; i < members.size(); ++i) {
      const Vec3 normal = caps_.normals[members[i]];
      const double weight = caps_.weights[members[i]];
      for (std::size_t k = 0; k < N; ++k) {
        const double depth = dot(normal, windows[k].centre) + caps_.sine;
        floors[k] += weight_if(depth < -reaches[k], weight);
        at_centres[k] += weight_if(depth < -Caps::kSlack, weight);
        crosses[i][k] = std::abs(depth) <= reaches[k];
      }
    }
    work_ += N * (members.size() + kCellWork);

    std::vector<Branch> branches;
    for (std::size_t k = 0; k < N; ++k) {
      if (is_hopeless(floor + floors[k])) continue;
      std::vector<int> crossing(members.size());
      std::size_t count = 0;
      for (std::size_t i = 0; i < members.size(); ++i)
        crossing[count] = members[i], count += crosses[i][k];
      crossing.resize(count);
      branches.push_back(
          {cells[k], windows[k], floor + floors[k], floor + at_centres[k], std::move(crossing)});
    }
    return branches;
  }

  /// Returns false, leaving the cell to an ancestor, once the work done passes `deadline`.
  bool explore(const Branch& branch, double deadline, const FloorGrid* grid = nullptr) {
    if (is_hopeless(branch.floor)) return true;
    if (work_ > deadline) return false;
    if (++cells_ % 64 == 0) checkpoint();
    const Window& window = branch.window;
    best.offer({branch.at_centre, window.centre}, caps_.tie);
    if (is_hopeless(branch.floor)) return true;

    std::optional<FloorGrid> own_grid;
    if (!grid || !grid->resolves(branch.cell)) {
      own_grid = grid_for(branch);
      grid = own_grid ? &*own_grid : nullptr;
    }

    // Splitting gets as much work as the walk would take. It stalls where many rims meet.
    const double count = static_cast<double>(branch.crossing.size()),
                 walk = kWalkWork * count * count;
    if (count > kFewRims && window.radius > kSmallest &&
        split(branch, std::min(deadline, work_ + walk), grid)) {
      return true;
    }
    if ((work_ += walk) > deadline) return false;
    for (const int rim : branch.crossing) {
      if (count > 64) checkpoint();
      const Lightest found = walk_rim(caps_, rim, branch.crossing, window);
      best.offer({branch.floor + found.weight, found.direction}, caps_.tie);
    }
    return true;
  }

  double work() const { return work_; }

  Lightest best;

 private:
  static constexpr int kFewRims = 4;
  static constexpr double kSmallest = 1e-8;
  // These are the costs of a cell and of a crossing, in dot products.
  static constexpr double kCellWork = 50, kWalkWork = 40;

  // A grid pays from this depth on, and with this many rims for each of its rows.
  static constexpr int kLeastDepth = 3, kRimsPerRow = 2;
  // The grid is this many times as fine as the weight at the centre calls for.
  static constexpr double kSpare = 3;
  static constexpr double kRowWork = 0.5;

  double to_beat() const { return best.weight * (1 - fraction_) - caps_.tie; }
  bool is_hopeless(double floor) const { return floor >= to_beat(); }

  /// Returns a grid fine enough to drop most squares, if they are about as heavy as the centre.
  std::optional<FloorGrid> grid_for(const Branch& branch) {
    const double rows = kSpare * (branch.at_centre - branch.floor) / (branch.at_centre - to_beat());
    const double rims = static_cast<double>(branch.crossing.size());
    if (!(rows >= 1 << kLeastDepth && rows < 2 << FloorGrid::kMostDepth)) return std::nullopt;
    const int depth = std::ilogb(rows);
    if (rims < kRimsPerRow << depth) return std::nullopt;
    work_ += kRowWork * rims * (1 << depth);
    return FloorGrid(caps_, branch.crossing, branch.floor, branch.cell, depth);
  }

  bool split(const Branch& branch, double deadline, const FloorGrid* grid) {
    const auto is_dropped = [&](const CubeCell& cell) {
      return grid && is_hopeless(grid->floor_in(cell));
    };
    const auto cells = branch.cell.children();
    if (std::ranges::all_of(cells, is_dropped)) return true;
    std::vector<Branch> children = narrow(cells, branch.floor, branch.crossing);
    std::ranges::stable_sort(children, {}, &Branch::floor);
    return std::ranges::all_of(children, [&](const Branch& child) {
      return is_dropped(child.cell) || explore(child, deadline, grid);
    });
  }

  const Caps& caps_;
  const double fraction_;
  double work_ = 0;
  std::int64_t cells_ = 0;
};

constexpr double kCells = 96;

/// Efforts are in dot products. A search stops at a direction that none beats by `fraction`.
struct Limits {
  double of_cell = kInfinity, in_all = kInfinity, fraction = 0;
};

Bounded search_cells(const Caps& caps, const Limits& limits) {
  std::vector<CubeCell> cells = CubeCell::tiling(2);
  if (caps.is_symmetric) std::erase_if(cells, [](const CubeCell& cell) { return cell.face % 2; });
  std::vector<std::pair<double, int>> order(cells.size());
  parallel_for(cells.size(), 16,
               [&](int i) { order[i] = {caps.weight_at(cells[i].centre(), caps.all), i}; });
  std::sort(order.begin(), order.end());

  // Cells go in waves, and see only the incumbent of earlier waves, whatever the thread count.
  Lightest best = lightest_plain_direction(caps);
  std::atomic<bool> proven{true};
  double spent = 0;
  for (std::size_t first = 0, wave = 2; first < cells.size(); first += wave, wave *= 2) {
    std::vector<Lightest> found(std::min(wave, cells.size() - first));
    if (spent > limits.in_all) return {finish(caps, best), false};
    std::vector<double> work(found.size());
    parallel_for(found.size(), 1, [&](std::size_t i) {
      Search search(caps, best, limits.fraction);
      for (const Branch& root :
           search.narrow(std::array{cells[order[first + i].second]}, 0, caps.all)) {
        if (!search.explore(root, limits.of_cell)) proven = false;
      }
      work[i] = search.work();
      found[i] = search.best;
    });
    for (const Lightest& candidate : found) best.offer(candidate, caps.tie);
    spent += std::accumulate(work.begin(), work.end(), 0.0);
  }
  return {finish(caps, best), proven};
}

}  // namespace

Lightest lightest_by_walk(const Caps& caps) {
  std::vector<Lightest> on_rim(caps.size());
  parallel_for(on_rim.size(), 1, [&](int rim) { on_rim[rim] = walk_rim(caps, rim, caps.all, {}); });
  Lightest best = lightest_plain_direction(caps);
  for (const Lightest& found : on_rim) best.offer(found, caps.tie);
  return finish(caps, best);
}

Bounded lightest_by_bound(const Caps& caps, double effort) {
  return search_cells(caps, {.of_cell = effort / (caps.is_symmetric ? kCells / 2 : kCells)});
}

std::pair<Lightest, double> bound_on_lightest(const Caps& caps, double effort) {
  constexpr double kNearly = 0.01;
  if (const Bounded exact = search_cells(caps, {.of_cell = effort / 2, .in_all = effort});
      exact.proven)
    return {exact, exact.weight};
  const Lightest near = search_cells(caps, {.fraction = kNearly});
  return {near, near.weight * (1 - kNearly)};
}

}  // namespace wayup
