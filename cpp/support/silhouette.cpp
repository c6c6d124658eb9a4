#include "support/silhouette.h"

#include <bit>
#include <cstdint>

namespace wayup {
namespace {

constexpr double kLevel = 1e-9;  // A side that rises by fewer pixels than this has no usable slope.
// These fractions of the diagonal keep rounding from losing a pixel, at the border and of a facet.
constexpr double kBorder = 1e-6, kPadding = 1e-9;
constexpr double kBoxed = 0.25;  // A facet this small beside its padding is drawn as its box.
constexpr int kColumns = 256, kRows = 192;

class Bitmap {
 public:
  void fill(int first_row, int last_row, double left, double right) {
    const int first = std::max(0, static_cast<int>(left)),
              last = std::min(kColumns - 1, static_cast<int>(right));
    for (int word = first / 64; word <= last / 64; ++word) {
      const int low = std::max(first - 64 * word, 0), high = std::min(last - 64 * word, 63);
      const std::uint64_t pixels = (~0ULL << low) & (~0ULL >> (63 - high));
      for (int row = first_row; row <= last_row; ++row) words_[word][row] |= pixels;
    }
  }

  /// Sets the pixels within (pad_x, pad_y) of a triangle.
  void draw(Triangle t, double pad_x, double pad_y) {
    const Box box = bounds(t);
    const int first = std::max(0, static_cast<int>(box.low.y - pad_y));
    const int last = std::min(kRows - 1, static_cast<int>(box.high.y + pad_y));
    if (box.size().x < 1.5 + kBoxed * pad_x || box.size().y < 1 + kBoxed * pad_y)
      return fill(first, last, box.low.x - pad_x, box.high.x + pad_x);
    if (t[0].y > t[1].y) std::swap(t[0], t[1]);
    if (t[1].y > t[2].y) std::swap(t[1], t[2]);
    if (t[0].y > t[1].y) std::swap(t[0], t[1]);
    const auto slope = [&](int a, int b) {
      return (t[b].x - t[a].x) / std::max(t[b].y - t[a].y, kLevel);
    };
    const double whole = slope(0, 2), below = slope(0, 1), above = slope(1, 2);
    for (int row = first; row <= last; ++row) {
      const double y0 = std::max(t[0].y, row - pad_y), y1 = std::min(t[2].y, row + 1 + pad_y);
      const auto bent = [&](double y) {
        return t[1].x + (y - t[1].y) * (y < t[1].y ? below : above);
      };
      const auto [left, right] =
          std::minmax({t[0].x + (y0 - t[0].y) * whole, t[0].x + (y1 - t[0].y) * whole, bent(y0),
                       bent(y1), bent(std::clamp(t[1].y, y0, std::max(y0, y1)))});
      fill(row, row, left - pad_x, right + pad_x);
    }
  }

  int count() const {
    int pixels = 0;
    for (const auto& strip : words_) {
      for (const std::uint64_t word : strip) pixels += std::popcount(word);
    }
    return pixels;
  }

 private:
  std::uint64_t words_[kColumns / 64][kRows] = {};
};

}  // namespace

double silhouette_bound(const Solid& solid, const Vec3& up, double angle) {
  const Frame frame = Frame::around(up);
  std::vector<Vec3> points;
  points.reserve(solid.vertices.size());
  Box box;
  for (const Vec3& p : solid.vertices) points.push_back(frame.local(p)), box.add(points.back());
  const double drift = std::tan(angle), margin = drift * box.size().z / 2 + kBorder * solid.size;
  const double scale_x = kColumns / (box.size().x + 2 * margin),
               scale_y = kRows / (box.size().y + 2 * margin);
  for (Vec3& p : points) {
    p = {(p.x - box.low.x + margin) * scale_x, (p.y - box.low.y + margin) * scale_y,
         std::abs(p.z - box.centre().z) * drift + kPadding * solid.size};
  }
  Bitmap bitmap;
  const double may_face_down = std::sin(angle);
  for (int f = 0; f < solid.facet_count(); ++f) {
    if (solid.areas[f] == 0 || dot(solid.normals[f], up) > may_face_down) continue;
    const Triangle t = corners(points, solid.facets[f]);
    const double pad = std::max({t[0].z, t[1].z, t[2].z});
    bitmap.draw(t, pad * scale_x, pad * scale_y);
  }
  return bitmap.count() / (scale_x * scale_y);
}

}  // namespace wayup
