// This is the schedule of the proof: branch and bound over the sphere, with the lowest cell first.
//
// It chooses which cells to split and which pieces to try. By the laws of cell_bound.h, no choice
// or constant here can make the bound untrue. What a cell settles holds for its children, so each
// passes on only the pieces that are still in doubt.
#pragma once

#include <map>
#include <memory>
#include <queue>

#include "support/cell_bound.h"

namespace wayup {

class Proof {
 public:
  /// `least_overhang` and `least` are bounds that are known already, on the overhang and on the
  /// cost. The cost is contact area, plus support volume if `counts_volume`.
  Proof(const Solid& solid, const Connectivity& connectivity, const SupportRule& rule,
        double least_overhang, double least, bool counts_volume);

  /// Splits the few lowest cells, and works on none past `target`. Returns false if that is no use.
  /// If it is cancelled, nothing has changed.
  bool refine(double target);

  double bound() const { return open_.top().bound; }
  /// Returns the cell that holds the bound down.
  const CubeCell& lowest() const { return open_.top().cell; }

 private:
  /// This says what to do with a cell next. Its pieces are tried again where splitting has ceased
  /// to pay.
  enum class Step { kSplit, kTryAfresh, kTryOn };
  /// A cell gets `first` tries, and earns more; it passes over pieces that promise under `hope`.
  struct Patience {
    double first, hope;
  };
  struct Branch {
    CubeCell cell;
    double bound;
    Settled settled;
    std::shared_ptr<const std::vector<Piece>> pieces;
    Step next = Step::kSplit;

    /// The lowest goes first; of equals the largest, so that a flat bound is not dug into.
    bool operator<(const Branch& other) const {
      return std::pair(bound, -cell.half) > std::pair(other.bound, -other.cell.half);
    }
  };

  Branch narrow(const Branch& parent, const CubeCell& cell, double target) const;
  /// Settles, drops or halves the most promising pieces, and adds all that are left to `open`.
  template <class IsDone>
  void try_shadows(CellShade& shade, const Patience& patience, double lacking, IsDone is_done,
                   std::span<const Piece> to_try, std::vector<Piece>& open, Settled& settled) const;
  Patience patience(const CubeCell& cell, Step step) const;

  const Solid& solid_;
  const Connectivity& connectivity_;
  const SupportRule rule_;
  const CellBound laws_;
  std::shared_ptr<const std::vector<Piece>> whole_;
  std::priority_queue<Branch> open_;
  // This counts the cells of each size that have been narrowed.
  std::map<double, int> seen_by_size_;
  std::size_t stored_ = 0;  // This counts the pieces in the open branches' lists.
};

}  // namespace wayup
