// This file gives lower bounds on the weight of caps, in every square of a fine grid over one cell
// of the sphere.
//
// Splitting a cell tests each rim against every child. Here a rim costs one step a row, so this is
// far quicker where the weight hardly varies, as on a smooth tube, and few cells can be dropped.
#pragma once

#include "sphere/cube_cell.h"
#include "support/caps.h"

namespace wayup {

class FloorGrid {
 public:
  static constexpr int kMostDepth = 8;

  /// The grid has 2^depth squares a side. Only the caps `members` count, on top of `floor`.
  FloorGrid(const Caps& caps, std::span<const int> members, double floor, const CubeCell& cell,
            int depth);

  /// No direction is lighter in `part`, which is the cell or was split from it.
  double floor_in(const CubeCell& part) const;
  /// Says whether `part` is several of the grid's squares.
  bool resolves(const CubeCell& part) const { return part.half * (1 << depth()) > cell_.half; }

 private:
  int depth() const { return static_cast<int>(levels_.size()) - 1; }

  CubeCell cell_;
  double floor_, unit_;
  std::vector<std::vector<int>> levels_;  // Level k has 2^k rows of 2^k least weights, in units.
};

}  // namespace wayup
