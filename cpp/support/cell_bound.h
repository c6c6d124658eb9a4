// This is a lower bound on the cost of a part on supports, over a whole cell of directions.
//
// The cost is contact area, and perhaps support volume too. The surface is cut into pieces, and a
// piece is settled once it is known to be in contact for every direction of the cell.
//
// Preconditions: the solid is watertight with no self-intersections, and the rule has no bed.
//
// Laws:
//  1. Truth. For each direction of the cell, what exact_supports measures is at least
//     least_contact(), and its volume at least least_volume().
//  2. Descent. What is settled or dropped in a cell is so in each cell within it.
//  3. Any effort. Laws 1 and 2 hold whichever pieces are tried, in any order, and however they are
//     halved. So a schedule (proof.h) decides how high the bound gets, never whether it is true.
//
// Margins, each derived where it is used:
//  - CubeCell::kRounding and kSlopeRounding, for the doubles in a cell's radius and in a slope;
//  - CellShade::margin_of, by which a beam is widened for flush surfaces and leaning walls;
//  - the shielded area and the walls' shadow, for ceilings that face down but are no overhang;
//  - kFlushFraction, the one margin that is an allowance and not a derivation.
#pragma once

#include "support/cell_shade.h"

namespace wayup {

/// A piece is a facet, halved along its longest edge by each bit of `path` below the leading one.
struct Piece {
  int facet;
  unsigned path : 26;
  /// The schedule counts its failures, and makes it wait the longer for another try.
  unsigned failures : 6 = 0;

  Piece half(unsigned which) const { return {facet, 2u * path + which, failures}; }
};

/// These are sums over the pieces that are in contact throughout a cell. No two of them overlap.
struct Settled {
  double area = 0;
  double front_area = 0;     ///< This part of that overhangs in no direction.
  double shielded_area = 0;  ///< This much may have to come off both.
  /// These areas were found only kUnderSomething. They go by least slope: 1/64 and up, 1/32 and up,
  /// and so on.
  std::array<double, 6> doubtful_areas{};
  Vec3 normal{0, 0, 0};           ///< This is the sum of area times normal.
  std::array<Vec3, 3> moments{};  ///< These are the sums of that times each coordinate.
};

class CellBound {
 public:
  /// Supports tell surfaces apart only to the solid's rounding, which is about 1e-6 of its size. A
  /// strip that wide, along the edges where contact ends, is allowed this fraction of the bound.
  static constexpr double kFlushFraction = 1e-5;

  enum class Status {
    kSettled,  ///< It has been added to the sums.
    kDropped,  ///< It is in contact in no direction, or in none that the bound can count.
    kToTry,    ///< Its beam may settle it in this cell.
    kOpen      ///< Only a smaller cell or a smaller piece can tell.
  };
  struct Trial {
    Status status;
    Shading shading;
  };

  /// `least_overhang` is a bound on the overhang over all directions.
  CellBound(const Solid& solid, const SupportRule& rule, double least_overhang, bool counts_volume);

  /// Returns what the piece's slopes alone tell.
  Status sort(const CellShade& shade, const Piece& piece, Settled& settled) const;
  /// Returns what its beam tells. The piece must be kToTry.
  Trial try_beam(CellShade& shade, const Piece& piece, Settled& settled) const;

  /// Returns the most that facets which face down, but are no overhang, can cover from above.
  double shadow_of_walls(const CellShade& shade) const;
  double least_contact(const Settled& settled, double shadow_of_walls) const;
  /// Returns 0 if volume does not count. `open` are all the pieces that are neither settled nor
  /// dropped.
  double least_volume(const CellShade& shade, const Settled& settled,
                      std::span<const Piece> open) const;

  double area_of(const Piece& piece) const;

 private:
  Triangle corners_of(const Piece& piece) const;
  void settle(const Piece& piece, Settled& settled) const;

  const Solid& solid_;
  const SupportRule rule_;
  const double least_overhang_;
  const bool counts_volume_;
  // Another body lies against the facet. Supports there land on that body, whatever is above.
  std::vector<char> is_covered_;
};

}  // namespace wayup
