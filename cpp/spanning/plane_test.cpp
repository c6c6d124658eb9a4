#include "spanning/plane_test.h"

#include <atomic>

#include "core/parallel.h"
#include "core/predicates.h"
#include "core/vectorised.h"

namespace wayup {
namespace {

constexpr double kNearOverflow = 1e290;
constexpr int kBlock = 32;
constexpr std::size_t kFewEnds = 400;  // Up to here, trying every end beats branching in a tree.
// Four roundings lie on the longest path of a plane's value; this allows for nine.
constexpr double kPlaneError = 1e-15;

struct Block {
  double x[kBlock], y[kBlock], z[kBlock];
};

/// Returns how many points of the block are not certainly on the positive side.
WAYUP_VECTORISED std::int64_t count_doubtful(const Block& block, const Plane& plane, double error) {
  const double a = plane.normal.x, b = plane.normal.y, c = plane.normal.z, d = plane.offset;
  std::int64_t doubtful = 0;
  for (int i = 0; i < kBlock; ++i) {
    doubtful += !(a * block.x[i] + b * block.y[i] + c * block.z[i] + d > error);
  }
  return doubtful;
}

/// This holds planes side by side in single precision, so that vector lanes can take one each.
struct PlaneBatch {
  /// With no factor above kRange nothing overflows, and underflow costs less than kFloor.
  static constexpr float kRange = 1e15f, kFloor = 1e-28f;
  /// Two conversions and four operations each err by 2^-24 at most; this allows for ten.
  static constexpr float kError = 6e-7f;

  float a[kBlock], b[kBlock], c[kBlock], d[kBlock];

  /// A plane out of range becomes all zeros, about which nothing is sure.
  void set(std::size_t i, const Plane& plane) {
    const Vec3 size = abs(plane.normal);
    const bool fits = size.x + size.y + size.z + std::abs(plane.offset) < kRange;
    const auto [n, offset] = fits ? plane : Plane{};
    a[i] = static_cast<float>(n.x), b[i] = static_cast<float>(n.y);
    c[i] = static_cast<float>(n.z), d[i] = static_cast<float>(offset);
  }
};

Vec<float> narrowed(const Vec3& p) {
  return {static_cast<float>(p.x), static_cast<float>(p.y), static_cast<float>(p.z)};
}

enum Verdict { kMisses = 0, kParts = 1, kUnsure = 2 };

/// Sets each plane's verdict, without a branch.
WAYUP_VECTORISED void classify_in_floats(const PlaneBatch& batch,
                                         std::span<const Vec<float>> points, Vec<float> magnitude,
                                         int* verdicts) {
  float low[kBlock], high[kBlock];
  std::fill_n(low, kBlock, HUGE_VALF), std::fill_n(high, kBlock, -HUGE_VALF);
  for (std::size_t point = 0; point < points.size(); ++point) {
    const Vec<float> p = points[point];
    for (int i = 0; i < kBlock; ++i) {
      const float value = batch.a[i] * p.x + batch.b[i] * p.y + batch.c[i] * p.z;
      low[i] = low[i] < value ? low[i] : value;
      high[i] = high[i] > value ? high[i] : value;
    }
  }
  for (int i = 0; i < kBlock; ++i) {
    const float size = std::abs(batch.a[i]) * magnitude.x + std::abs(batch.b[i]) * magnitude.y +
                       std::abs(batch.c[i]) * magnitude.z + std::abs(batch.d[i]);
    const float error = PlaneBatch::kError * size + PlaneBatch::kFloor;
    const float least = low[i] + batch.d[i], most = high[i] + batch.d[i];
    const int parts = (least < -error) & (most > error), misses = (least > error) | (most < -error);
    verdicts[i] = kUnsure - parts * (kUnsure - kParts) - misses * (kUnsure - kMisses);
  }
}

/// This holds the ends of one shell's segments in a k-d tree, with node n's children at 2n and 2n +
/// 1.
class EndTree {
 public:
  explicit EndTree(std::span<const Segment> segments) {
    std::vector<Vec3> ends;
    for (const Segment& segment : segments) ends.insert(ends.end(), segment.begin(), segment.end());
    std::size_t leaves = 1;
    while (leaves * kBlock < ends.size()) leaves *= 2;
    boxes_.resize(2 * leaves), blocks_.resize(leaves);
    build(1, ends);
    magnitude_ = upper(abs(boxes_[1].low), abs(boxes_[1].high));
    if (ends.size() > kFewEnds || max_norm(magnitude_) > PlaneBatch::kRange) return;
    std::transform(ends.begin(), ends.end(), std::back_inserter(few_), narrowed);
  }

  /// Sets the hits of up to kBlock planes, which `batch` holds too.
  void test(std::span<const Plane> planes, const PlaneBatch& batch, bool* hits) const {
    int verdicts[kBlock];
    std::fill_n(verdicts, kBlock, kUnsure);
    if (!few_.empty()) classify_in_floats(batch, few_, narrowed(magnitude_), verdicts);
    for (std::size_t i = 0; i < planes.size(); ++i) {
      hits[i] |= verdicts[i] == kParts;
      if (verdicts[i] == kUnsure && !hits[i]) hits[i] = meets(planes[i]);
    }
  }

 private:
  bool meets(Plane plane) const {
    double error =
        kPlaneError * (dot(abs(plane.normal), magnitude_) + std::abs(plane.offset)) + kTiny;
    if (!(error < kNearOverflow))
      error = kInfinity;  // Values may overflow: leave all to exact arithmetic.
    const Vec3 first{blocks_[0].x[0], blocks_[0].y[0], blocks_[0].z[0]};
    const int side = sign(plane, first, error);
    if (side < 0) plane = {-plane.normal, -plane.offset};
    return side == 0 || has_point_behind(1, plane, error);
  }

  void build(std::size_t node, std::span<Vec3> points) {
    if (points.size() > 4096) checkpoint();
    for (const Vec3& p : points) boxes_[node].add(p);
    if (node >= blocks_.size()) {
      Block& block = blocks_[node - blocks_.size()];
      for (std::size_t i = 0; i < kBlock; ++i) {
        const Vec3& p = points[i % points.size()];
        block.x[i] = p.x, block.y[i] = p.y, block.z[i] = p.z;
      }
      return;
    }
    const Vec3 size = boxes_[node].size();
    const int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
    const std::size_t half = points.size() / 2;
    std::nth_element(points.begin(), points.begin() + half, points.end(),
                     [axis](const Vec3& a, const Vec3& b) { return a[axis] < b[axis]; });
    build(2 * node, points.first(half));
    build(2 * node + 1, points.subspan(half));
  }

  static int sign(const Plane& plane, const Vec3& p, double error) {
    const double value = dot(plane.normal, p) + plane.offset;
    if (std::abs(value) > error) return value > 0 ? 1 : -1;
    return exact_plane_sign(plane.normal, plane.offset, p);
  }

  double least(std::size_t node, const Plane& plane) const {
    return plane.offset - boxes_[node].reach(-plane.normal);
  }

  /// Says whether a point below `node` is on the plane or on its negative side.
  bool has_point_behind(std::size_t node, const Plane& plane, double error) const {
    if (least(node, plane) > error) return false;
    if (node < blocks_.size()) {
      const bool swap = least(2 * node + 1, plane) < least(2 * node, plane);
      return has_point_behind(2 * node + swap, plane, error) ||
             has_point_behind(2 * node + !swap, plane, error);
    }
    const Block& block = blocks_[node - blocks_.size()];
    if (count_doubtful(block, plane, error) == 0) return false;
    for (int i = 0; i < kBlock; ++i) {
      if (sign(plane, {block.x[i], block.y[i], block.z[i]}, error) <= 0) return true;
    }
    return false;
  }

  std::vector<Vec<float>> few_;
  std::vector<Box> boxes_;
  std::vector<Block> blocks_;
  Vec3 magnitude_;
};

}  // namespace

bool test_planes(std::span<const Segment> segments, std::span<const int> starts,
                 std::span<const Plane> planes, std::span<bool> hits) {
  std::vector<EndTree> trees;
  for (std::size_t s = 0; s + 1 < starts.size(); ++s) {
    trees.emplace_back(segments.subspan(starts[s], starts[s + 1] - starts[s]));
  }
  std::atomic<bool> valid{true};
  parallel_ranges(planes.size(), 2048, [&](std::size_t begin, std::size_t end) {
    PlaneBatch batch{};
    for (std::size_t first = begin; first < end; first += kBlock) {
      const auto some = planes.subspan(first, std::min<std::size_t>(kBlock, end - first));
      bool sound = true;
      for (std::size_t i = 0; i < some.size(); ++i) {
        const auto [n, offset] = some[i];
        batch.set(i, some[i]);
        sound &= n.x * 0 + n.y * 0 + n.z * 0 + offset * 0 == 0 && !is_zero(n);
        hits[first + i] = false;
      }
      if (!sound) return void(valid = false);
      if (trees.size() > 64) checkpoint();
      for (const EndTree& bvh : trees) bvh.test(some, batch, &hits[first]);
    }
  });
  return valid;
}

}  // namespace wayup
