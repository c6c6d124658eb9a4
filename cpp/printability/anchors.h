// This file corrects the anchors of the sheets for what a printer really lays beneath them.
#pragma once

#include "printability/sheets.h"

namespace wayup {

/// Anchors each sheet along the top edges of anything within kLayer below it, such as a support
/// that the designer modelled.
void anchor_on_props(Sheets& sheets, const PosedSolid& pose, const Connectivity& connectivity);

/// Frees the edges that stand on a wall thinner than kLine, which a slicer leaves out.
void free_from_thin_walls(Sheets& sheets, const PosedSolid& pose);

}  // namespace wayup
