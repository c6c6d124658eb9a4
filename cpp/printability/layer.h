// These constants are what the printability kernels assume of a printer, in millimetres.
#pragma once

namespace wayup {

/// A gap up to this is crossed by the next layer, or by the next line beside it. It is a coarse
/// layer, and the clearance that designers leave above a break-away prop.
inline constexpr double kLayer = 0.3;

/// A tip that hangs by less than this is in the same layer as what it hangs from, even in resin.
inline constexpr double kFinestLayer = 0.05;

/// A step that is shallower than the usual layer of 0.2 mm may be lost in slicing.
inline constexpr double kShallowStep = 0.19;

/// This is the width of one printed line, which is the least that any overhang is drawn.
inline constexpr double kLine = 0.4;

/// Bodies this near touch. It allows for two curved surfaces that were meshed differently.
inline constexpr double kTouching = 0.03;

}  // namespace wayup
