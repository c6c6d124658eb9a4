// This file says whether a piece of a facet lies under an overhang for every direction of a cell,
// or for none.
//
// All the rays from the piece lie in a convex beam. If one of them meets a sheet of the surface,
// and the sheet has no border within the beam, then all of them meet it.
#pragma once

#include "core/convex.h"
#include "mesh/connectivity.h"
#include "sphere/cube_cell.h"
#include "support/rule.h"

namespace wayup {

/// These are bounds on dot(normal, up) over a cell.
struct Slopes {
  double low, high;
};

enum class Shade {
  kInContact,       ///< In every direction it overhangs, or its first ceiling does.
  kUnderSomething,  ///< It is in contact, but for the thin shadows of ceilings that count as walls.
  kFree,            ///< In no direction is an overhang above it.
  kLikely,          ///< One ray from it meets an overhang.
  kUnlikely         ///< That ray meets none, but others may.
};

struct Shading {
  Shade shade;
  bool is_too_large = false;  ///< A smaller piece may tell, and not only a smaller cell.
  double shielded_area = 0;   ///< If in contact: the most of it that may not be, after all.
};

class CellShade {
 public:
  /// With a rule whose overhangs start next to its walls, a front with at least this slope may be
  /// found kUnderSomething.
  static constexpr double kGentle = 1.0 / 64;

  /// The solid must be watertight, with no self-intersections.
  CellShade(const Solid& solid, const Connectivity& connectivity, const SupportRule& rule,
            const CubeCell& cell);

  Slopes slopes(int facet) const;
  Shading shade(int facet, const Triangle& piece);

  const Vec3 centre;
  const double radius;

 private:
  /// These are the rays from one piece.
  struct Rays {
    int facet;
    Vec3 start, way;                 // This is one of them.
    std::array<HalfSpace, 7> sides;  // The last is the facet's plane.
    HalfSpace outside;               // This is what lies beyond that plane by more than rounding.
    /// The facet may be a wall that leans out. That is measured as if upright, so its rays may
    /// pass just behind its plane.
    bool may_lean_out;

    bool meet(const Vec3& a, const Vec3& b) const;
  };

  /// This says what spans a beam: nothing, a sheet that faces down, or one that overhangs
  /// throughout.
  enum class Sheet { kNone, kCeiling, kOverhang };

  /// These kinds of facet are searched for. A shield faces down without being an overhang.
  enum Kind { kMayOverhang, kMayShield };
  struct Fitted {
    std::size_t searches = 0;
    std::vector<Box> boxes;
  };

  /// Returns how far measuring a wall as upright, or rounding, may move a ray sideways.
  double margin_of(int facet, const Slopes& range) const;
  Rays rays_from(int facet, const Triangle& piece, const Slopes& range) const;
  Sheet sheet_across(const Rays& rays, int first, bool any_ceiling);
  double top_of_sheet(const Rays& rays) const;
  double shielded_area(const Rays& rays, const Triangle& piece, double top, double most);
  bool rises_above(int other, int facet) const;

  bool is_of(Kind kind, int facet) const;
  /// Returns the BVH's boxes, which shrink to one kind once that has been searched for often
  /// enough.
  const std::vector<Box>& boxes_for(Kind kind);
  /// Returns the distance to some facet in the beam that is `wanted`, given its part in the beam.
  template <class Wanted>
  std::optional<double> find(const Rays& rays, double top, Kind kind, Wanted is_wanted);

  const Solid& solid_;
  const Connectivity& connectivity_;
  const SupportRule rule_;
  std::array<Vec3, 4> corners_;
  double stretch_;  // A mean of the corners is shorter than a unit vector by at most this factor.
  std::vector<int> sheet_, seen_at_;
  int stamp_ = 0;
  std::array<Fitted, 2> fitted_;  // There is one for each kind.
};

}  // namespace wayup
