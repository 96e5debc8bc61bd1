// ADCIRC's fort.14, and SCHISM's .gr3, which may have quadrilaterals. Depths are positive
// downwards.
#include <fmt/format.h>

#include "formats/line_reader.hpp"
#include "formats/mesh_file.hpp"
#include "formats/node_numbers.hpp"
#include "formats/text.hpp"

namespace thalweg {
namespace {

/// The segments are named KIND_1, KIND_2 and so on, and all together KIND. Returns the count of
/// those that are weirs.
int read_segments(LineReader& in, const NodeNumbers<LineReader>& nodes, const std::string& kind,
                  Mesh& mesh) {
  const std::size_t segments = in.next() ? in.count(0, "boundaries") : 0;
  if (!in.next() && segments > 0) {
    in.expect("the count of the boundaries' nodes");
  }
  int weirs = 0;
  for (std::size_t segment = 1; segment <= segments; ++segment) {
    in.expect("a boundary");
    const std::size_t count = in.count(0, "boundary nodes");
    // The last digit of IBTYPE: 1 for an island, 3 to 5 for weirs.
    const std::int64_t type =
        kind == "land" && in.words() > 1 && parse_number(in.word(1)) ? in.integer(1) % 10 : 0;
    weirs += type >= 3 && type <= 5 ? 1 : 0;
    std::vector<Index> path;
    while (path.size() < count) {
      in.expect("a boundary's node");
      path.push_back(nodes(in.integer(0), "a boundary"));
    }
    if (type == 1 && count > 0) {
      path.push_back(path.front());
    }
    name_edges_along(path, kind, mesh);
    name_edges_along(path, fmt::format("{}_{}", kind, segment), mesh);
  }
  return weirs;
}

}  // namespace

MeshFile read_adcirc(const std::filesystem::path& file) {
  LineReader in(file, "!=");
  NodeNumbers nodes(in);
  Mesh mesh;
  in.skip_line();
  in.expect("the counts of elements and nodes");
  const std::size_t cell_count = in.count(0, "elements");
  const std::size_t node_count = in.count(1, "nodes");
  while (mesh.nodes.size() < node_count) {
    in.expect("a node");
    nodes.add(in.integer(0));
    mesh.nodes.push_back({in.real(1), in.real(2)});
    mesh.bed.push_back(0 - in.real(3));
  }
  while (mesh.cells.size() < cell_count) {
    in.expect("an element");
    const std::int64_t corners = in.integer(1);
    if (corners != 3 && corners != 4) {
      in.fail(fmt::format("this element has {} nodes; cells have three or four sides", corners));
    }
    auto& cell = mesh.cells.emplace_back(std::array{none, none, none, none});
    for (int corner = 0; corner < corners; ++corner) {
      cell[corner] = nodes(in.integer(2 + corner));
    }
  }
  read_segments(in, nodes, "open", mesh);
  if (const int weirs = read_segments(in, nodes, "land", mesh); weirs > 0) {
    warn(fmt::format("{}: {} of its boundaries are weirs, which are walls here", file.string(),
                     weirs));
  }
  return {std::move(mesh), {}};
}

}  // namespace thalweg
