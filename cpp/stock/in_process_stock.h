// The in-process stock is what is left of a block or a bar, as a plan's cuts are made in turn.
//
// Each indexed position leaves one height map, and what lies under all of them is still stock. To
// measure that, the raw stock is filled with points, one at a random place in each cell of a
// lattice. So volumes and sections have no bias, however thin a layer is. Points within the part
// are never removed. The others are its waste.
//
// All coordinates are the part's solid's.
#pragma once

#include <memory>

#include "stock/height_map.h"

namespace wayup {

/// This is a box in a frame, or else the cylinder that fills it along `round_axis`.
struct RawStock {
  Frame frame;
  Box box;
  int round_axis;  ///< This is negative for a box.

  bool contains(const Vec3& local) const;
};

/// An end mill clears all that it reaches, down to the level of its `floor`.
struct Clearing {
  double radius, shank_radius, flute, holder_radius, length, floor;
};

/// A drill clears a cylinder, down to the middle of its `bottom`.
struct Drilling {
  Vec3 bottom;
  double radius;
};

struct Section {
  double area;
  double least_moment;  ///< This is the least second moment of area, about any axis.
};

class InProcessStock {
 public:
  /// The lattice has about `count` cells.
  InProcessStock(const Solid& part, const RawStock& raw, double count);

  const Solid& part() const { return *part_; }
  double cell() const { return cell_; }
  const std::vector<Vec3>& waste() const { return waste_; }

  /// Cuts from a unit direction. No tool meets the fixture, and nothing under `kept` is removed.
  void cut(const Vec3& direction, const Solid& fixture, const Solid* kept,
           std::span<const Clearing> mills, std::span<const Drilling> drills);
  /// Removes the waste that lies past a level along a unit direction.
  void saw(const Vec3& direction, double level);

  /// Says whether every cut so far has left this point, which may be outside the raw stock.
  bool is_spared(const Vec3& p) const;
  /// Returns how many points of waste lie within a fixture that is solid all the way down.
  std::size_t count_within(const Solid& fixture, const Vec3& up) const;
  /// Returns a map of the highest waste within `radius`, which errs low by the map's resolution.
  HeightMap waste_near(const Vec3& direction, double radius) const;
  /// Returns the sections across a unit axis, in slices of one thickness from the level `start`.
  std::vector<Section> sections(const Vec3& axis, double start, double step, int count) const;

 private:
  void fill(const RawStock& raw);
  HeightMap empty_map(const Vec3& direction, double margin) const;
  Vec3 shift_of(const Solid& other) const { return other.origin - part_->origin; }

  const Solid* part_;
  double cell_;
  std::vector<Vec3> corners_, waste_;
  // Copies share these, which never change.
  std::shared_ptr<const std::vector<Vec3>> inside_;
  std::vector<std::shared_ptr<const HeightMap>> cuts_;
};

}  // namespace wayup
