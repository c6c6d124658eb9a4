// A lower bound on a lifted part's contact, by branch and bound over the sphere.
//
// A cell's bound is the area that is in contact for every direction in it. What a cell settles
// holds for its children, so each passes on only the pieces that are still in doubt.
#pragma once

#include <map>
#include <memory>
#include <queue>

#include "support/cell_shade.h"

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
  /// The cell that holds the bound down.
  const CubeCell& lowest() const { return open_.top().cell; }

 private:
  /// A facet, halved along its longest edge by each bit of `path` below the leading one.
  struct Piece {
    int facet;
    unsigned path : 26;
    unsigned failures : 6 = 0;  // It waits the longer for another try.
  };
  /// What is in contact throughout a cell.
  struct Settled {
    double area = 0;
    double front_area = 0;     // Of that, what overhangs in no direction.
    double shielded_area = 0;  // What may have to come off both.
    // What was found only kUnderSomething, by its least slope: 1/64 and up, 1/32 and up, and so on.
    std::array<double, 6> doubtful_areas{};
    Vec3 normal{0, 0, 0};           // The sum of area times normal,
    std::array<Vec3, 3> moments{};  // and of that times each coordinate.
  };
  /// What to do with a cell next. Its pieces are tried again where splitting has ceased to pay.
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
  void settle(const Piece& piece, Settled& settled) const;
  double least_volume(const CellShade& shade, const Settled& settled,
                      std::span<const Piece> open) const;
  Patience patience(const CubeCell& cell, Step step) const;
  double least_contact(const Settled& settled, double shadow) const;
  Triangle corners_of(const Piece& piece) const;
  double area_of(const Piece& piece) const;

  const Solid& solid_;
  const Connectivity& connectivity_;
  const SupportRule rule_;
  const double least_overhang_;
  const bool counts_volume_;
  // Another body lies against the facet. Supports there land on that body, whatever is above.
  std::vector<char> is_covered_;
  std::shared_ptr<const std::vector<Piece>> whole_;
  std::priority_queue<Branch> open_;
  std::map<double, int> seen_by_size_;  // The cells of each size that have been narrowed.
  std::size_t stored_ = 0;              // Pieces in the open branches' lists.
};

}  // namespace wayup
