// Shows the flags for the flat face that was clicked. The figure's `meta` says which facets it has.
const figure = document.getElementById("figure");
const { faces, directions } = figure.layout.meta;

function ranges(face) {
  const runs = [];
  faces.forEach((label, facet) => {
    if (label !== face) return;
    const last = runs.at(-1);
    if (last && last[1] === facet - 1) last[1] = facet;
    else runs.push([facet, facet]);
  });
  return runs.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(",");
}

figure.on("plotly_click", ({ points: [point] }) => {
  if (point.data.type !== "mesh3d") return;
  const face = faces[point.fullData.customdata[point.pointNumber]];
  const which = face in directions ? `-facing ${directions[face]}` : ` ${ranges(face)}`;
  document.getElementById("flags").textContent =
    `Keep supports off this face:  --protect${which}\n` +
    `Keep it off the bed:          --off-bed${which}`;
});
