// The files of Shewchuk's Triangle: NAME.node and NAME.ele, and NAME.edge or NAME.poly if they are
// there. The nodes' first attribute is the bed, and the triangles' first their material.
#include <fmt/format.h>

#include "formats/line_reader.hpp"
#include "formats/mesh_file.hpp"
#include "formats/node_numbers.hpp"
#include "formats/text.hpp"

namespace thalweg {
namespace {

/// Passes on the failures of whichever file is being read.
struct CurrentFile {
  const LineReader* in;
  [[noreturn]] void fail(const std::string& cause) const { in->fail(cause); }
};

class TriangleReader {
public:
  explicit TriangleReader(std::filesystem::path file) : path_(std::move(file)) {}

  MeshFile read() {
    read_nodes();
    read_triangles();
    if (!read_marked_edges(".edge") && !read_marked_edges(".poly")) {
      name_edges_by_nodes();
    }
    return std::move(file_);
  }

private:
  std::filesystem::path sibling(const char* extension) const {
    return std::filesystem::path(path_).replace_extension(extension);
  }

  /// A count that the header may leave out.
  static std::size_t optional_count(const LineReader& in, std::size_t word) {
    return in.words() > word ? in.count(word, "attributes") : 0;
  }

  void read_nodes() {
    LineReader in(sibling(".node"), "#");
    current_.in = &in;
    in.expect("the count of the nodes");
    const std::size_t count = in.count(0, "nodes");
    if (in.words() > 1 && in.integer(1) != 2) {
      in.fail(fmt::format("the nodes have {} dimensions, and must have 2", in.integer(1)));
    }
    const std::size_t attributes = optional_count(in, 2);
    const bool marked = optional_count(in, 3) > 0;
    while (file_.mesh.nodes.size() < count) {
      in.expect("a node");
      nodes_.add(in.integer(0));
      file_.mesh.nodes.push_back({in.real(1), in.real(2)});
      for (std::size_t attribute = 0; attribute < attributes; ++attribute) {
        auto& values =
            attribute == 0
                ? file_.mesh.bed
                : file_.data.variables[fmt::format("attribute_{}", attribute + 1)].values;
        values.push_back(in.real(3 + attribute));
      }
      markers_.push_back(marked ? in.integer(3 + attributes) : 0);
    }
  }

  /// The corners of a second-order triangle come first.
  void read_triangles() {
    LineReader in(sibling(".ele"), "#");
    current_.in = &in;
    in.expect("the count of the triangles");
    const std::size_t count = in.count(0, "triangles");
    const std::int64_t nodes = in.words() > 1 ? in.integer(1) : 3;
    if (nodes != 3 && nodes != 6) {
      in.fail(fmt::format("the elements have {} nodes, and must have 3 or 6", nodes));
    }
    const bool has_regions = optional_count(in, 2) > 0;
    for (Index cell = 0; file_.mesh.cells.size() < count; ++cell) {
      in.expect("a triangle");
      file_.mesh.cells.push_back(
          {nodes_(in.integer(1)), nodes_(in.integer(2)), nodes_(in.integer(3)), none});
      if (has_regions) {
        file_.data.materials[fmt::format("{}", in.real(1 + nodes))].push_back(cell);
      }
    }
  }

  /// A .poly that lists nodes is Triangle's input, and knows nothing of this mesh.
  bool read_marked_edges(const std::string& extension) {
    if (!is_there(sibling(extension.c_str()))) {
      return false;
    }
    LineReader in(sibling(extension.c_str()), "#");
    current_.in = &in;
    in.expect("a count");
    if (extension == ".poly" && (in.integer(0) > 0 || !in.next())) {
      return false;
    }
    const bool marked = optional_count(in, 1) > 0;
    for (std::size_t left = marked ? in.count(0, "edges") : 0; left > 0; --left) {
      in.expect("an edge");
      name_edge(in.integer(3), nodes_(in.integer(1), "an edge"), nodes_(in.integer(2), "an edge"));
    }
    return marked;
  }

  void name_edges_by_nodes() {
    for (const auto& cell : file_.mesh.cells) {
      for (int corner = 0; corner < 3; ++corner) {
        const Index from = cell[corner];
        const Index to = cell[(corner + 1) % 3];
        name_edge(markers_[from] == markers_[to] ? markers_[from] : 0, from, to);
      }
    }
  }

  void name_edge(std::int64_t marker, Index from, Index to) {
    if (marker != 0) {
      file_.mesh.named_edges[std::to_string(marker)].push_back({from, to});
    }
  }

  std::filesystem::path path_;
  CurrentFile current_{nullptr};
  NodeNumbers<CurrentFile> nodes_{current_};
  std::vector<std::int64_t> markers_;
  MeshFile file_;
};

}  // namespace

MeshFile read_triangle(const std::filesystem::path& file) { return TriangleReader(file).read(); }

}  // namespace thalweg
