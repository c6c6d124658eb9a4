// Hubs are hull vertices with very many edges, such as the tip of a cone.
//
// Seen along a line, the edges at a vertex fill a wedge. A plane that rolls about that line can
// leave the vertex only by one of the two outermost, and those are found by bisection.
#pragma once

#include <boost/container/small_vector.hpp>
#include <map>

#include "core/hull.h"

namespace wayup {

class Hubs {
 public:
  using Links = boost::container::small_vector<Hull::Link, 16>;

  explicit Hubs(const Hull& hull);

  /// Returns links of `vertex` among which are the outermost as seen along `axis`. Some may be in
  /// `room`.
  std::span<const Hull::Link> outermost(int vertex, Chord axis, Links& room) const {
    return hull_.around(vertex).size() <= kFewLinks ? hull_.around(vertex)
                                                    : bisect(vertex, axis, room);
  }

 private:
  static constexpr std::size_t kFewLinks = 32;

  struct Hub {
    std::vector<Hull::Link> links;  // These are in order around the vertex.
    Frame frame;                    // Its z is within the cone of the edges.
    // These are the links' angles about that, sorted.
    std::vector<std::pair<double, int>> bearings;

    int nearest(const Vec3& way) const;
  };

  std::span<const Hull::Link> bisect(int vertex, Chord axis, Links& room) const;

  const Hull& hull_;
  std::map<int, Hub> hubs_;
};

}  // namespace wayup
