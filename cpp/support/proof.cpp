#include "support/proof.h"

#include "core/parallel.h"

namespace wayup {
namespace {

// This many cells are split in a step, whatever the thread count.
constexpr std::size_t kBatch = 4;
// A cell may try this many pieces, and more for each that it settles, up to a limit. Settling all
// the area that it lacks would earn it this many.
constexpr double kFirstTries = 48, kMostTries = 20000, kTriesForAll = 1500;
// A cell that lacks more than this fraction of the target earns tries no faster.
constexpr double kMostLacking = 0.1;
// A piece that promises less than this fraction of what its cell lacks can wait.
constexpr double kLeastHope = 2e-4;
constexpr unsigned kMostFailures = 60;
constexpr double kWidestTried = 0.2;  // In a cell of greater radius, hardly a beam is blocked.
// Small cells gather round a few directions, and splitting them gains little. So those of one size
// share this many more tries, with the first few taking most.
constexpr double kSmallCell = 0.01, kSharedTries = 40000, kFirstFew = 4;
// Under this radius a beam hardly spreads, so a split that closes little of what a cell lacks is
// followed by rounds of tries. They start from whole facets, and go on while each closes enough.
constexpr double kTinyCell = 2e-4, kPoorGain = 0.3, kFairGain = 0.02;
// Such a round accepts this fraction of the usual expected gain, and is half as long after this
// many cells.
constexpr double kFaintHope = 0.03, kManyCells = 200;
constexpr double kSmallestCell = 1e-9;
constexpr double kSmallestPiece = 2e-6;  // No piece is smaller than this fraction of the surface.
// At most this many pieces are stored, which is 480 MB.
constexpr std::size_t kMostStored = 60'000'000;

using Status = CellBound::Status;

}  // namespace

Proof::Proof(const Solid& solid, const Connectivity& connectivity, const SupportRule& rule,
             double least_overhang, double least, bool counts_volume)
    : solid_(solid),
      connectivity_(connectivity),
      rule_(rule),
      laws_(solid, rule, least_overhang, counts_volume) {
  std::vector<Piece> pieces;
  for (const int f : solid.bvh.facets()) pieces.push_back({f, 1});
  whole_ = std::make_shared<const std::vector<Piece>>(std::move(pieces));
  for (const CubeCell& cell : CubeCell::tiling(1)) open_.push({cell, least, {}, whole_});
}

Proof::Patience Proof::patience(const CubeCell& cell, Step step) const {
  if (cell.radius() > kSmallCell) return {kFirstTries, kLeastHope};
  const auto found = seen_by_size_.find(cell.half);
  const double seen = found == seen_by_size_.end() ? 0 : found->second;
  if (step == Step::kSplit) return {kFirstTries + kSharedTries / (kFirstFew + seen), kLeastHope};
  return {kMostTries / (1 + seen / kManyCells), kLeastHope * kFaintHope};
}

template <class IsDone>
void Proof::try_shadows(CellShade& shade, const Patience& patience, double lacking, IsDone is_done,
                        std::span<const Piece> to_try, std::vector<Piece>& open,
                        Settled& settled) const {
  using Entry = std::pair<float, Piece>;
  const auto entry = [&](const Piece& piece) {
    return Entry{std::ldexp(laws_.area_of(piece) / solid_.area, -static_cast<int>(piece.failures)),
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
    const auto [status, found] = laws_.try_beam(shade, piece, settled);
    if (status == Status::kSettled) earned += kTriesForAll * laws_.area_of(piece) / lacking;
    if (status != Status::kOpen) continue;
    const unsigned setback = found.shade != Shade::kLikely ? 2 : found.is_too_large ? 0 : 1;
    piece.failures = std::min(piece.failures + setback, kMostFailures);
    if (!found.is_too_large || laws_.area_of(piece) < kSmallestPiece * solid_.area) {
      open.push_back(piece);
      continue;
    }
    for (const unsigned half : {0u, 1u}) {
      heap.push_back(entry(piece.half(half)));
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
  for (const Piece& piece : is_afresh ? *whole_ : *parent.pieces) {
    const Status status = laws_.sort(shade, piece, settled);
    if (status == Status::kToTry) to_try.push_back(piece);
    if (status == Status::kOpen) open.push_back(piece);
  }
  const double shadow = laws_.shadow_of_walls(shade);

  // 2. Try them against the shadow.
  const double before = laws_.least_contact(settled, shadow);
  if (const double lacking = target - before; lacking > 0 && shade.radius < kWidestTried) {
    try_shadows(
        shade, patience(cell, parent.next), std::min(lacking, kMostLacking * target),
        [&] { return laws_.least_contact(settled, shadow) >= target; }, to_try, open, settled);
  } else {
    open.insert(open.end(), to_try.begin(), to_try.end());
  }

  // 3. A cell that is past the target, or that there is no room for, starts afresh if it is split.
  const double volume = laws_.least_volume(shade, settled, open);
  const double bound = std::max(parent.bound, laws_.least_contact(settled, shadow) + volume);
  if (bound >= target || stored_ > kMostStored) return {cell, bound, {}, whole_};
  open.shrink_to_fit();
  Branch branch{cell, bound, settled, std::make_shared<const std::vector<Piece>>(std::move(open))};

  // 4. Go on with what pays.
  if (parent.next != Step::kSplit) {
    branch.next = laws_.least_contact(settled, shadow) - before > kFairGain * (target - before)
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
