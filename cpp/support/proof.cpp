#include "support/proof.h"

#include <bit>

#include "core/parallel.h"
#include "mesh/crossings.h"

namespace wayup {
namespace {

constexpr std::size_t kBatch = 4;  // Cells split in a step, whatever the thread count.
// A cell may try this many pieces, and more for each that it settles, up to a limit. Settling all
// the area that it lacks would earn it this many.
constexpr double kFirstTries = 48, kMostTries = 20000, kTriesForAll = 1500;
constexpr double kMostLacking = 0.1;  // Of the target: a cell that lacks more earns as fast.
constexpr double kLeastHope = 2e-4;   // Of what it lacks: a piece that promises less can wait.
constexpr unsigned kMostFailures = 60;
constexpr double kWidestTried = 0.2;  // In a cell of greater radius, hardly a beam is blocked.
// Small cells gather round a few directions, and splitting them gains little. So those of one size
// share this many more tries, with the first few taking most.
constexpr double kSmallCell = 0.01, kSharedTries = 40000, kFirstFew = 4;
// Under this radius a beam hardly spreads, so a split that closes little of what a cell lacks is
// followed by rounds of tries. They start from whole facets, and go on while each closes enough.
constexpr double kTinyCell = 2e-4, kPoorGain = 0.3, kFairGain = 0.02;
// Such a round stoops to this share of the usual hope, and is half as long after this many cells.
constexpr double kFaintHope = 0.03, kManyCells = 200;
constexpr double kSmallestCell = 1e-9;
constexpr double kSmallestPiece = 2e-6;          // Of the surface.
constexpr std::size_t kMostStored = 60'000'000;  // Pieces, which is 480 MB.
// Surfaces that are flush to rounding are not told apart, so areas hold to about this share.
constexpr double kFlushShare = 1e-5;

}  // namespace

Proof::Proof(const Solid& solid, const Connectivity& connectivity, const SupportRule& rule,
             double least_overhang, double least, bool counts_volume)
    : solid_(solid),
      connectivity_(connectivity),
      rule_(rule),
      least_overhang_(least_overhang),
      counts_volume_(counts_volume),
      is_covered_(solid.facets.size()) {
  ensure(!rule.bed_tolerance, "the part is lifted");
  parallel_for(is_covered_.size(), 512,
               [&](int f) { is_covered_[f] = is_covered(solid, f, solid.triangle(f)); });
  std::vector<Piece> pieces;
  for (const int f : solid.tree.facets()) pieces.push_back({f, 1});
  whole_ = std::make_shared<const std::vector<Piece>>(std::move(pieces));
  for (const CubeCell& cell : CubeCell::tiling(1)) open_.push({cell, least, {}, whole_});
}

Triangle Proof::corners_of(const Piece& piece) const {
  Triangle t = solid_.triangle(piece.facet);
  const auto squared = [&](int k) { return dot(t[(k + 1) % 3] - t[k], t[(k + 1) % 3] - t[k]); };
  for (int bit = std::bit_width(unsigned{piece.path}) - 1; bit-- > 0;) {
    const double a = squared(0), b = squared(1), c = squared(2);
    const int k = a >= b && a >= c ? 0 : b >= c ? 1 : 2;
    t[(k + (piece.path >> bit & 1)) % 3] = (t[k] + t[(k + 1) % 3]) * 0.5;
  }
  return t;
}

double Proof::area_of(const Piece& piece) const {
  return solid_.areas[piece.facet] / std::bit_floor(unsigned{piece.path});
}

void Proof::settle(const Piece& piece, Settled& settled) const {
  settled.area += area_of(piece);
  if (!counts_volume_) return;
  const Vec3 weighted = solid_.normals[piece.facet] * area_of(piece),
             at = centroid(corners_of(piece));
  settled.normal = settled.normal + weighted;
  for (int k = 0; k < 3; ++k) settled.moments[k] = settled.moments[k] + weighted * at[k];
}

/// The columns' volume is the integral of -slope times height, over all that is in contact.
double Proof::least_volume(const CellShade& shade, const Settled& settled,
                           std::span<const Piece> open) const {
  const Vec3& c = shade.centre;
  const double r = shade.radius;
  double lowest_bed = kInfinity, highest_bed = kInfinity;
  for (const Vec3& p : solid_.vertices) {
    const double drift = r * (norm(cross(p, c)) + r * solid_.size);
    lowest_bed = std::min(lowest_bed, dot(p, c) - drift),
    highest_bed = std::min(highest_bed, dot(p, c) + drift);
  }

  // The settled part is a quadratic form, and the bed's level times a linear one.
  const auto& m = settled.moments;
  const Vec3 gradient =
      m[0] * c.x + m[1] * c.y + m[2] * c.z + Vec3{dot(m[0], c), dot(m[1], c), dot(m[2], c)};
  const double size = std::sqrt(dot(m[0], m[0]) + dot(m[1], m[1]) + dot(m[2], m[2]));
  double volume = -dot(gradient, c) / 2 - r * norm(cross(gradient, c)) - 2 * r * r * size;
  const double along = dot(settled.normal, c),
               play = r * (norm(cross(settled.normal, c)) + r * norm(settled.normal));
  volume += std::min({lowest_bed * (along - play), lowest_bed * (along + play),
                      highest_bed * (along - play), highest_bed * (along + play)});
  volume -= settled.area * rule_.wall_sine * solid_.size;  // A wall that leans out has no column.

  // Columns may land on all that is in doubt.
  for (const Piece& piece : open) {
    const double slope = shade.slopes(piece.facet).high;
    if (slope <= 0) continue;
    const Vec3 at = centroid(corners_of(piece));
    volume -= area_of(piece) * slope * (dot(at, c) + r * norm(at) - lowest_bed);
  }
  return std::max(volume, 0.0);
}

Proof::Patience Proof::patience(const CubeCell& cell, Step step) const {
  if (cell.radius() > kSmallCell) return {kFirstTries, kLeastHope};
  const auto found = seen_by_size_.find(cell.half);
  const double seen = found == seen_by_size_.end() ? 0 : found->second;
  if (step == Step::kSplit) return {kFirstTries + kSharedTries / (kFirstFew + seen), kLeastHope};
  return {kMostTries / (1 + seen / kManyCells), kLeastHope * kFaintHope};
}

/// At worst, the shadow of the walls falls on the steepest of the doubtful fronts.
double Proof::least_contact(const Settled& settled, double shadow) const {
  double area =
      std::max(settled.area, least_overhang_ + settled.front_area) - settled.shielded_area;
  for (double slope = CellShade::kGentle; const double doubtful : settled.doubtful_areas) {
    const double lost = std::min(doubtful, shadow / slope);
    area -= lost, shadow -= lost * slope, slope *= 2;
  }
  return area * (1 - kFlushShare);
}

template <class IsDone>
void Proof::try_shadows(CellShade& shade, const Patience& patience, double lacking, IsDone is_done,
                        std::span<const Piece> to_try, std::vector<Piece>& open,
                        Settled& settled) const {
  using Entry = std::pair<float, Piece>;
  const auto entry = [&](const Piece& piece) {
    return Entry{std::ldexp(area_of(piece) / solid_.area, -static_cast<int>(piece.failures)),
                 piece};
  };
  const auto is_later = [](const Entry& a, const Entry& b) { return a.first < b.first; };
  std::vector<Entry> heap;
  for (const Piece& piece : to_try) heap.push_back(entry(piece));
  std::ranges::make_heap(heap, is_later);

  for (double tries = 0, earned = patience.first;
       tries < std::min(earned, kMostTries) && !heap.empty() && !is_done(); ++tries) {
    if (tries > kFirstTries && heap.front().first * solid_.area < patience.hope * lacking) break;
    std::ranges::pop_heap(heap, is_later);
    Piece piece = heap.back().second;
    heap.pop_back();
    const Triangle corners = corners_of(piece);
    const auto [found, is_too_large, shielded_area] =
        is_covered_[piece.facet] && is_covered(solid_, piece.facet, corners)
            ? Shading{Shade::kUnlikely, true}
            : shade.shade(piece.facet, corners);
    const double least_slope = shade.slopes(piece.facet).low;
    const bool may_overhang = rule_.overhangs(least_slope);
    if (found == Shade::kInContact || found == Shade::kUnderSomething) {
      settle(piece, settled);
      settled.front_area += may_overhang ? 0 : area_of(piece);
      settled.shielded_area += shielded_area;
      if (found == Shade::kUnderSomething) {
        settled.doubtful_areas[std::min(5, std::ilogb(least_slope / CellShade::kGentle))] +=
            area_of(piece);
      }
      earned += kTriesForAll * area_of(piece) / lacking;
      continue;
    }
    if (found == Shade::kFree && !may_overhang) continue;
    const unsigned setback = found != Shade::kLikely ? 2 : is_too_large ? 0 : 1;
    piece.failures = std::min(piece.failures + setback, kMostFailures);
    if (!is_too_large || area_of(piece) < kSmallestPiece * solid_.area) {
      open.push_back(piece);
      continue;
    }
    for (const unsigned half : {0u, 1u}) {
      heap.push_back(entry({piece.facet, 2u * piece.path + half, piece.failures}));
      std::ranges::push_heap(heap, is_later);
    }
  }
  for (const Entry& left : heap) open.push_back(left.second);
}

Proof::Branch Proof::narrow(const Branch& parent, const CubeCell& cell, double target) const {
  CellShade shade(solid_, connectivity_, rule_, cell);
  const bool is_afresh = parent.next == Step::kTryAfresh;
  Settled settled = is_afresh ? Settled{} : parent.settled;

  // 1. Sort the pieces by their slopes alone.
  std::vector<Piece> open, to_try;
  const bool is_seamless = rule_.counts_walls && rule_.overhang_sine <= rule_.wall_sine;
  const double least_landing =
      rule_.counts_walls ? -rule_.wall_sine : rule_.wall_sine + 2 * kClassSlack;
  for (const Piece& piece : is_afresh ? *whole_ : *parent.pieces) {
    const Slopes range = shade.slopes(piece.facet);
    if (rule_.overhangs(range.high)) {
      settle(piece, settled);
    } else if (is_seamless || range.low > least_landing) {
      to_try.push_back(piece);
    } else if (rule_.overhangs(range.low) || range.high > std::min(least_landing, 0.0)) {
      open.push_back(piece);
    }
  }
  double shadow = 0;  // Of the walls that may lean out.
  for (int f = 0; f < solid_.facet_count() && rule_.overhang_sine > 0; ++f) {
    const double slope = dot(solid_.normals[f], shade.centre);
    const double lean = std::clamp(shade.radius - slope, 0.0, rule_.overhang_sine);
    shadow += rule_.overhangs(slope + shade.radius) ? 0 : solid_.areas[f] * lean;
  }

  // 2. Try them against the shadow.
  const double before = least_contact(settled, shadow);
  if (const double lacking = target - before; lacking > 0 && shade.radius < kWidestTried) {
    try_shadows(
        shade, patience(cell, parent.next), std::min(lacking, kMostLacking * target),
        [&] { return least_contact(settled, shadow) >= target; }, to_try, open, settled);
  } else {
    open.insert(open.end(), to_try.begin(), to_try.end());
  }

  // 3. A cell that is past the target, or that there is no room for, starts afresh if it is split.
  const double volume = counts_volume_ ? least_volume(shade, settled, open) : 0;
  const double bound =
      std::max(parent.bound, least_contact(settled, shadow) + volume * (1 - kFlushShare));
  if (bound >= target || stored_ > kMostStored) return {cell, bound, {}, whole_};
  open.shrink_to_fit();
  Branch branch{cell, bound, settled, std::make_shared<const std::vector<Piece>>(std::move(open))};

  // 4. Go on with what pays.
  if (parent.next != Step::kSplit) {
    branch.next = least_contact(settled, shadow) - before > kFairGain * (target - before)
                      ? Step::kTryOn
                      : Step::kSplit;
  } else if (shade.radius < kTinyCell &&
             bound - parent.bound < kPoorGain * (target - parent.bound)) {
    branch.next = Step::kTryAfresh;
  }
  return branch;
}

bool Proof::refine(double target) {
  std::vector<Branch> parents;
  for (; parents.size() < kBatch && !open_.empty(); open_.pop()) {
    if (open_.top().bound >= target || open_.top().cell.half < kSmallestCell) break;
    parents.push_back(open_.top());
  }
  std::vector<std::pair<const Branch*, CubeCell>> tasks;
  for (const Branch& parent : parents) {
    if (parent.next != Step::kSplit) {
      tasks.push_back({&parent, parent.cell});
      continue;
    }
    for (const CubeCell& child : parent.cell.children()) tasks.push_back({&parent, child});
  }
  std::vector<Branch> children(tasks.size());
  try {
    parallel_for(tasks.size(), 1, [&](std::size_t i) {
      children[i] = narrow(*tasks[i].first, tasks[i].second, target);
    });
  } catch (...) {
    for (const Branch& parent : parents) open_.push(parent);
    throw;
  }
  const auto own_pieces = [&](const Branch& branch) {
    return branch.pieces == whole_ ? 0 : branch.pieces->size();
  };
  for (const Branch& parent : parents) stored_ -= own_pieces(parent);
  for (const auto& [parent, cell] : tasks) ++seen_by_size_[cell.half];
  for (Branch& child : children) stored_ += own_pieces(child), open_.push(std::move(child));
  return !parents.empty();
}

}  // namespace wayup
