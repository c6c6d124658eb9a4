// This file says which of some tools, from one direction, cuts a point of a part, or else why none
// does.
#pragma once

#include "milling/tool_placement.h"

namespace wayup {

/// These run from the nearest to being cut to the furthest. The values are those of
/// wayup._milling.tools.workpiece.
enum class Outcome : int { kCut, kCorner, kDeep, kNarrow, kUndercut, kHeld };

class Approach {
 public:
  static constexpr int kNone = -1;

  /// The grip may be null. Without `with_part`, only its fixture is in the way.
  Approach(const Workpiece& part, const Vec3& direction, const Grip* grip, bool with_part = true)
      : part_(part), grip_(grip), stance_(part, direction, grip, with_part) {}

  /// Bars the tools whose entries are zero. Every list of tools must then have as many entries.
  void allow_only(std::span<const int> allowed) { allowed_ = allowed; }

  const Vec3& direction() const { return stance_.frame.z; }

  /// Returns the first of the tools that cuts the spot, or kNone.
  int first_to_cut(const Spot& spot, std::span<const Tool> tools) const;
  /// Returns the `preferred` tool if it cuts the spot, or else the first that does, or kNone. That
  /// tool's entry in `lengths` is raised to the least length with which it does.
  int cut(const Spot& spot, std::span<const Tool> tools, int preferred,
          std::span<double> lengths) const;
  /// Returns how near the nearest tool comes to a spot that none of them cuts.
  Outcome why_not(const Spot& spot, std::span<const Tool> tools) const;

  /// Returns, to 0.05 mm, the least length from `known` up with which the tool cuts the spot, or
  /// infinity.
  double least_length(const Spot& spot, Tool tool, double known) const;
  /// Returns, to 0.01 mm, the greatest radius up to the tool's that cuts the spot, at any length.
  double greatest_radius(const Spot& spot, const Tool& tool) const;

 private:
  bool allows(int tool) const { return allowed_.empty() || allowed_[tool]; }
  bool is_seen(const Spot& spot) const;
  bool suits(const Spot& spot, const Tool& tool) const;
  template <class Cuts>
  int find_tool(const Spot& spot, std::span<const Tool> tools, Cuts cuts) const;
  bool reaches(const Spot& spot, const Tool& tool, double& length) const;
  Outcome why_not(const Spot& spot, const Tool& tool) const;
  bool is_between_walls(const Spot& spot, double radius) const;

  const Workpiece& part_;
  const Grip* grip_;
  ToolPlacement stance_;
  std::span<const int> allowed_;
};

}  // namespace wayup
